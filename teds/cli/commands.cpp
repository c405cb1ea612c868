#include "teds/cli/commands.hpp"

#include "common/cli/json.hpp"
#include "common/cli/program.hpp"
#include "common/text/number.hpp"
#include "common/text/table.hpp"
#include "common/text/words.hpp"
#include "teds/sheet.hpp"
#include "teds/xml/read_device.hpp"
#include "teds/xml/read_rig.hpp"

namespace leafwise::teds {
namespace {

using cli::Json;

/// A rig is read for its form, and gives no device.
std::optional<Device> read(const std::string& file, bool takes_rig, Diagnostics& diagnostics) {
  auto root = read_xml(file, diagnostics);
  if (root && is_a(*root, teds_type())) {
    return read_device(std::move(*root), diagnostics);
  }
  if (root && is_a(*root, rig_type()) && takes_rig) {
    read_rig(std::move(*root), diagnostics);
  } else if (root) {
    diagnostics.error(root->place,
                      fmt::format("the root element is {}; name a file whose root is TEDS",
                                  text::quote(root->name)));
  }
  return std::nullopt;
}

Json to_json(const Diagnostics& diagnostics) {
  Json list = Json::array();
  for (const auto& [severity, place, message] : diagnostics.sorted()) {
    list.push_back({{"file", place.file},
                    {"line", place.line > 0 ? Json(place.line) : Json()},
                    {"severity", to_string(severity)},
                    {"message", message}});
  }
  return list;
}

Json to_json(const std::vector<Field>& fields) {
  Json list = Json::array();
  for (const Field& field : fields) {
    list.push_back(
        {{"section", field.section},
         {"name", field.name},
         {"value", std::visit([](const auto& value) { return Json(value); }, field.value)},
         {"unit", field.unit.empty() ? Json() : Json(field.unit)}});
  }
  return list;
}

std::string to_text(const std::vector<Field>& fields) {
  std::string page;
  std::vector<text::Row> rows;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const Field& field = fields[i];
    const auto* number = std::get_if<double>(&field.value);
    const std::string value =
        number != nullptr ? text::show(*number) : std::get<std::string>(field.value);
    rows.push_back({field.name, text::with_unit(value, field.unit), field.remark});
    if (i + 1 == fields.size() || fields[i + 1].section != field.section) {
      page += fmt::format("{}{}\n{}", page.empty() ? "" : "\n", text::printable(field.section),
                          text::table(rows, "lll"));
      rows.clear();
    }
  }
  return page;
}

}  // namespace

int validate(const std::vector<std::string>& files, bool json, bool strict) {
  Diagnostics diagnostics;
  for (const std::string& file : files) {
    read(file, true, diagnostics);
  }
  const auto all = diagnostics.sorted();
  const auto errors = std::ranges::count(all, Severity::error, &Diagnostic::severity);
  const bool is_valid = strict ? all.empty() : errors == 0;
  if (json) {
    cli::print(cli::dump({{"valid", is_valid}, {"diagnostics", to_json(diagnostics)}}));
  } else {
    cli::tell(diagnostics);
    cli::print(fmt::format("{}: {}, {}\n", text::count(files.size(), "file"),
                           text::count(errors, "error"),
                           text::count(std::ssize(all) - errors, "warning")));
  }
  return is_valid ? cli::exit_done : cli::exit_invalid;
}

int show(const std::string& file, bool json) {
  Diagnostics diagnostics;
  const auto device = read(file, false, diagnostics);
  const std::vector<Field> fields = device ? data_sheet(*device) : std::vector<Field>();
  if (json) {
    cli::print(cli::dump({{"format", device ? Json("xml") : Json()},
                          {"fields", to_json(fields)},
                          {"diagnostics", to_json(diagnostics)}}));
  } else {
    cli::print(to_text(fields));
    cli::tell(diagnostics);
  }
  return diagnostics.has_errors() ? cli::exit_invalid : cli::exit_done;
}

}  // namespace leafwise::teds
