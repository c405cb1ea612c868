#include "teds/cli/commands.hpp"

#include <algorithm>
#include <set>

#include "common/cli/program.hpp"
#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "teds/check.hpp"
#include "teds/cli/data_sheet.hpp"
#include "teds/cli/output.hpp"
#include "teds/dot0/from_device.hpp"
#include "teds/update.hpp"

namespace leafwise::teds::command {
namespace {

namespace fs = std::filesystem;

dot4::Manufacturers manufacturers(const Arguments& arguments) {
  const std::string& list = arguments.manufacturers;
  const auto read = [&] { return dot4::read_manufacturers(text::read_file(list)); };
  return list.empty() ? dot4::Manufacturers() : about(list, read);
}

std::set<fs::path> files_below(const fs::path& folder) {
  std::set<fs::path> files;
  for (fs::recursive_directory_iterator
           entry(folder, fs::directory_options::skip_permission_denied),
       end;
       entry != end; ++entry) {
    if (entry->path().filename().string().starts_with('.')) {
      entry.disable_recursion_pending();
    } else if (entry->is_regular_file()) {
      files.insert(entry->path());
    }
  }
  return files;
}

/// A folder also holds logs, notes and other XML. Only a data sheet's extension makes such a file a
/// fault.
bool is_bystander(const fs::path& path, const Source& source, const Diagnostics& found) {
  const std::set<std::string> extensions{".bin", ".dcc", ".hex", ".ted", ".teds", ".tedsxml"};
  const std::string extension = text::lower(path.extension().string());
  const bool is_broken_xml =
      extension == ".xml" &&
      std::ranges::count(found.sorted(), "unknown-form", &Diagnostic::code) == 0;
  return source.format.empty() && !extensions.contains(extension) && !is_broken_xml;
}

/// False if it was passed over.
bool validate_file(const fs::path& path, bool was_named, Diagnostics& diagnostics) {
  Diagnostics found;
  const Source source = read_source(path, found);
  if (!was_named && is_bystander(path, source, found)) {
    return false;
  }
  // What is absent from a truncated file needs no message of its own.
  if (std::ranges::count(found.sorted(), "truncated", &Diagnostic::code) == 0) {
    check_meaning(source, read_own(source, found), found);
  }
  diagnostics.add(found);
  return true;
}

ConvertOptions convert_options(const Arguments& arguments) {
  const auto& containers = dot4::container_names();
  ConvertOptions options = arguments.options;
  options.choice.manufacturers = manufacturers(arguments);
  options.container = static_cast<dot4::Container>(
      std::ranges::find(containers, arguments.container) - containers.begin());
  if (!arguments.edition.empty()) {
    options.edition = arguments.edition == "2024" ? dot0::Edition::of_2024 : dot0::Edition::of_2007;
  }
  return options;
}

void deliver(Converted converted, const Arguments& arguments, Diagnostics& diagnostics) {
  const std::string& target = arguments.output.empty() ? arguments.into : arguments.output;
  const bool is_binary = arguments.into.empty() && arguments.options.to != "xml";
  if (is_binary && (arguments.hex || target.empty())) {
    converted.content = hex_dump(Bytes(converted.content.begin(), converted.content.end()));
  }
  if (target.empty()) {
    cli::print(converted.content);
  } else if (!diagnostics.attempt({target}, "unwritable", "",
                                  [&] { text::write_file(target, converted.content); })) {
    return;
  }
  if (!converted.lost.empty()) {
    diagnostics.warning({arguments.file}, "lost",
                        "lost in the conversion: " + text::join(converted.lost, "; "));
  }
}

}  // namespace

int validate(const Arguments& arguments) {
  Diagnostics diagnostics;
  std::size_t count = 0;
  for (const std::string& name : arguments.files) {
    std::error_code absent;
    const bool is_folder = fs::is_directory(name, absent);
    const std::size_t before = count;
    for (const fs::path& path : is_folder ? files_below(name) : std::set<fs::path>{name}) {
      count += validate_file(path, !is_folder, diagnostics) ? 1 : 0;
    }
    if (count == before) {
      diagnostics.error({name}, "unknown-form", "the folder holds no data sheet; check the path");
    }
  }
  const auto all = diagnostics.sorted();
  const auto errors = std::ranges::count(all, Severity::error, &Diagnostic::severity);
  const bool is_valid = arguments.strict ? all.empty() : errors == 0;
  if (arguments.json) {
    cli::print(verdict_json(is_valid, count, diagnostics));
  } else {
    cli::tell(diagnostics);
    cli::print(fmt::format("{}: {}, {}\n", text::count(count, "file"), text::count(errors, "error"),
                           text::count(std::ssize(all) - errors, "warning")));
  }
  return is_valid ? cli::exit_done : cli::exit_invalid;
}

int show(const Arguments& arguments) {
  const dot4::Manufacturers names = manufacturers(arguments);
  Diagnostics diagnostics;
  const Source source = read_source(arguments.file, diagnostics);
  if (source.format == "rig") {
    refuse("{} is a rig, not a data sheet; draw it with `ncap tree`", arguments.file);
  }
  const auto device = read_own(source, diagnostics);
  const bool is_read = !diagnostics.has_errors();
  check_meaning(source, device, diagnostics);
  std::vector<Field> fields = foreign_fields(source, names);
  if (device) {
    std::erase_if(fields, [&](const Field& field) {
      return field.name == fmt::format("Type {}", dot0::xml_type) && !arguments.raw;
    });
    std::ranges::move(data_sheet(*device), std::back_inserter(fields));
  }
  if (arguments.json) {
    cli::print(sheet_json(source.format, fields, diagnostics));
  } else {
    cli::print(sheet_text(fields, arguments.raw));
    cli::tell(diagnostics);
  }
  return is_read ? cli::exit_done : cli::exit_invalid;
}

int convert(const Arguments& arguments) {
  std::error_code absent;
  const std::string& to = arguments.options.to;
  if (arguments.into.empty() ? to.empty() : !to.empty() && to != "xml") {
    throw cli::UsageError(
        "say what to make: --to xml, 1451.0 or 1451.4, or else --into DEVICE.xml");
  }
  if (!arguments.output.empty() && fs::equivalent(arguments.file, arguments.output, absent)) {
    throw cli::UsageError("the output would replace the source; give it another name");
  }
  const ConvertOptions options = convert_options(arguments);
  Diagnostics diagnostics;
  auto converted = arguments.into.empty()
                       ? teds::convert(arguments.file, options, diagnostics)
                       : update(arguments.file, arguments.into, options.choice, diagnostics);
  if (converted) {
    deliver(std::move(*converted), arguments, diagnostics);
  }
  return cli::finish(diagnostics);
}

}  // namespace leafwise::teds::command
