#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <variant>

namespace leafwise::teds {

/// One line of a data sheet, whatever its form.
struct Field {
  /// The heading that it stands under.
  std::string section;
  std::string name;
  /// Nothing where the sheet says "not specified".
  std::variant<std::monostate, double, std::string> value;
  std::string unit;
  std::string remark;
  /// In a binary form: where it lies, and what is stored there.
  std::optional<std::size_t> offset;
  std::string stored;
};

}  // namespace leafwise::teds
