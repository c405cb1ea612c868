#include "tests/support/sheet.hpp"

#include <algorithm>
#include <bit>

#include "leafwise/result.hpp"
#include "teds/check.hpp"
#include "tests/support/folder.hpp"

namespace leafwise::test {
namespace {

std::string lines(const Diagnostics& diagnostics, Severity severity) {
  std::string text;
  for (const Diagnostic& diagnostic : diagnostics.sorted()) {
    text += diagnostic.severity == severity ? to_string(diagnostic) + "\n" : "";
  }
  return text;
}

template <class T>
const T* value_in(const std::vector<teds::Field>& fields, const std::string& name) {
  const auto found = std::ranges::find(fields, name, &teds::Field::name);
  return found == fields.end() ? nullptr : std::get_if<T>(&found->value);
}

}  // namespace

double Sheet::number(const std::string& name) const {
  const auto* value = value_in<double>(fields, name);
  return value != nullptr ? *value : no_value;
}

std::string Sheet::text(const std::string& name) const {
  const auto* value = value_in<std::string>(fields, name);
  return value != nullptr ? *value : "absent";
}

Sheet sheet_at(const std::filesystem::path& path) {
  Diagnostics diagnostics;
  const teds::Source source = teds::read_source(path, diagnostics);
  teds::check_meaning(source, teds::read_own(source, diagnostics), diagnostics);
  return {source.format, teds::foreign_fields(source, {}), lines(diagnostics, Severity::error),
          lines(diagnostics, Severity::warning)};
}

Sheet sheet_of(const std::string& bytes) {
  return sheet_at(Folder(Files{{"sheet", bytes}}) / "sheet");
}

std::string converted(const std::string& bytes, const teds::ConvertOptions& options) {
  Diagnostics diagnostics;
  const auto result =
      teds::convert(Folder(Files{{"sheet", bytes}}) / "sheet", options, diagnostics);
  return result ? result->content : lines(diagnostics, Severity::error);
}

std::string bytes_of(const std::string& hex) {
  const teds::Bytes bytes = teds::from_hex(hex).value_or(teds::Bytes());
  return {bytes.begin(), bytes.end()};
}

std::string ted_of(const Codes& codes) {
  Codes all{{'[', 8},  {'v', 8}, {'0', 8}, {'3', 8}, {']', 8},
            {300, 14}, {7, 15},  {2, 5},   {1, 6},   {42, 24}};
  all.insert(all.end(), codes.begin(), codes.end());
  std::string bits;
  for (const auto& [code, width] : all) {
    for (unsigned i = 0; i < width; ++i) {
      bits += static_cast<char>((code >> i) & 1U);
    }
  }
  return bits;
}

std::uint64_t single(float value) {
  return std::bit_cast<std::uint32_t>(value);
}

}  // namespace leafwise::test
