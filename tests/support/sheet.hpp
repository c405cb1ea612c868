#pragma once

// Data sheets in any form, read and converted in this process.

#include <cstdint>
#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "teds/convert.hpp"

namespace leafwise::test {

struct Sheet {
  std::string format;
  std::vector<teds::Field> fields;
  /// Of form and of meaning, a line each.
  std::string errors;
  std::string warnings;

  /// Of the first field of that name. NaN or "absent" where there is none.
  [[nodiscard]] double number(const std::string& name) const;
  [[nodiscard]] std::string text(const std::string& name) const;
};

Sheet sheet_at(const std::filesystem::path& path);
Sheet sheet_of(const std::string& bytes);

/// The content, or else the errors.
std::string converted(const std::string& bytes, const teds::ConvertOptions& options);

std::string bytes_of(const std::string& hex);

/// Codes and their widths.
using Codes = std::vector<std::pair<std::uint64_t, unsigned>>;

/// A virtual 1451.4 TEDS of manufacturer 300, model 7B1 and serial 42, with these codes after that.
std::string ted_of(const Codes& codes);
std::uint64_t single(float value);

}  // namespace leafwise::test
