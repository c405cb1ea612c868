#include "teds/cli/output.hpp"

#include <cmath>

#include "common/text/json.hpp"
#include "common/text/number.hpp"
#include "common/text/table.hpp"
#include "common/text/words.hpp"

namespace leafwise::teds {
namespace {

using text::Json;

Json or_null(const std::string& text) {
  return text.empty() ? Json() : Json(text);
}

Json to_json(const Diagnostics& diagnostics) {
  Json list = Json::array();
  for (const auto& [severity, place, message, code, related] : diagnostics.sorted()) {
    list.push_back({{"file", place.file},
                    {"line", place.line > 0 ? Json(place.line) : Json()},
                    {"offset", place.offset ? Json(*place.offset) : Json()},
                    {"severity", to_string(severity)},
                    {"code", code},
                    {"message", message}});
  }
  return list;
}

Json value_json(const Field& field) {
  if (const auto* number = std::get_if<double>(&field.value)) {
    const bool is_whole = std::abs(*number) < 1e15 && *number == std::floor(*number);
    return is_whole ? Json(static_cast<std::int64_t>(*number)) : Json(*number);
  }
  const auto* text = std::get_if<std::string>(&field.value);
  return text != nullptr ? Json(*text) : Json();
}

std::string value_text(const Field& field) {
  if (const auto* number = std::get_if<double>(&field.value)) {
    return text::with_unit(text::show(*number, 10), field.unit);
  }
  const auto* text = std::get_if<std::string>(&field.value);
  return text != nullptr ? *text : "not specified";
}

}  // namespace

std::string sheet_text(const std::vector<Field>& fields, bool raw) {
  std::string page;
  std::vector<text::Row> rows;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const Field& field = fields[i];
    rows.push_back({raw && field.offset ? std::to_string(*field.offset) : "", field.name,
                    value_text(field), field.remark, raw ? field.stored : ""});
    if (i + 1 == fields.size() || fields[i + 1].section != field.section) {
      page += fmt::format("{}{}\n{}", page.empty() ? "" : "\n", text::printable(field.section),
                          text::table(rows, "rllll"));
      rows.clear();
    }
  }
  return page;
}

std::string sheet_json(const std::string& format, const std::vector<Field>& fields,
                       const Diagnostics& diagnostics) {
  Json list = Json::array();
  for (const Field& field : fields) {
    list.push_back({{"section", field.section},
                    {"name", field.name},
                    {"value", value_json(field)},
                    {"unit", or_null(field.unit)},
                    {"remark", or_null(field.remark)},
                    {"offset", field.offset ? Json(*field.offset) : Json()},
                    {"stored", or_null(field.stored)}});
  }
  return text::dump(
      {{"format", or_null(format)}, {"fields", list}, {"diagnostics", to_json(diagnostics)}});
}

std::string verdict_json(bool is_valid, std::size_t files, const Diagnostics& diagnostics) {
  return text::dump({{"valid", is_valid}, {"files", files}, {"diagnostics", to_json(diagnostics)}});
}

}  // namespace leafwise::teds
