#include "common/logs/cell_formats.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "common/logs/cells.hpp"
#include "common/logs/unit_spellings.hpp"
#include "common/text/number.hpp"
#include "common/text/time.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

/// A code of the same kind as the format with that number.
std::string_view numbered_code(int id) {
  if ((id >= 18 && id <= 21) || id == 45 || id == 47 || id == 32 || id == 33) {
    return "h";
  }
  if ((id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58)) {
    return "d";
  }
  const std::map<int, std::string_view> others{{9, "%"}, {10, "%"}, {22, "d h"}, {46, "[h]"}};
  return others.contains(id) ? others.at(id) : "";
}

/// Without its literal text, colours and locales.
std::string placeholders(std::string_view code) {
  std::string kept;
  for (std::size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
    const char c = code[at];
    if (c == '"' || c == '[') {
      const std::size_t end = std::min(code.find(c == '"' ? c : ']', at + 1), code.size());
      const bool is_elapsed = text::is_one_of(code.substr(at + 1, end - at - 1), "h hh m mm s ss");
      kept += c == '[' && is_elapsed ? "[" : "";
      at = end;
    } else if (c == '\\' || c == '_' || c == '*') {
      ++at;
    } else {
      kept += c;
    }
  }
  return text::lower(kept);
}

}  // namespace

CellFormat format_of(int id, std::string_view code) {
  code = code.empty() ? numbered_code(id) : code;
  const std::string kept = placeholders(code);
  const bool has_clock = kept.find_first_of("hs") != std::string::npos;
  for (const auto& [marks, kind] :
       {std::pair("[", CellFormat::Kind::duration),
        {"yd", has_clock ? CellFormat::Kind::date : CellFormat::Kind::day},
        {"hms", CellFormat::Kind::clock},
        {"%", CellFormat::Kind::percent}}) {
    if (kept.find_first_of(marks) != std::string::npos && !kept.starts_with("standard")) {
      return {kind};
    }
  }
  const std::size_t quote = code.find('"');
  const std::string unit(
      quote == std::string_view::npos
          ? ""
          : text::trim(code.substr(quote + 1, code.find('"', quote + 1) - quote - 1)));
  // A comma after the digits shows thousands, so its unit is not that of the value.
  return {CellFormat::Kind::number,
          is_usual_symbol(unit) && !text::trim(kept).ends_with(',') ? unit : ""};
}

std::string cell_text(double value, const CellFormat& format, bool counts_from_1904) {
  constexpr double day = 86400;
  const double seconds = std::round(value * day * 1000) / 1000;
  const bool is_date = value >= 0 && value < 2.9e6;
  if (format.kind == CellFormat::Kind::percent) {
    return plain_number(fmt::format("{:.15g}", 100 * value)) + " %";
  }
  // A clock that runs beyond a day, and not to a date, is a stopwatch.
  if (format.kind == CellFormat::Kind::duration ||
      (format.kind == CellFormat::Kind::clock && value >= 1 && value < 1000)) {
    return plain_number(fmt::format("{}", seconds)) + " s";
  }
  if (format.kind == CellFormat::Kind::number || !is_date) {
    return text::with_unit(plain_number(fmt::format("{}", value)), format.unit);
  }
  const double days_to_1970 = counts_from_1904 ? 24107 : 25569;
  std::string written = text::iso_time(std::chrono::round<std::chrono::milliseconds>(
      time_from_seconds(seconds - (days_to_1970 * day))));
  written.resize(written.size() - (written.ends_with(".000Z") ? 5 : 1));
  written[10] = ' ';
  if (format.kind == CellFormat::Kind::day && value == std::floor(value)) {
    return written.substr(0, 10);
  }
  return value < 1 ? written.substr(11) : written;
}

}  // namespace leafwise::logs
