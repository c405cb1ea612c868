#pragma once

#include <charconv>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace leafwise::text {

enum class DecimalMark { point, comma };

/// All of `text` as std::from_chars reads it, or nothing.
template <class Number>
std::optional<Number> try_bare(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  return error == std::errc() && end == text.end() ? std::optional(value) : std::nullopt;
}

/// The same, but perhaps after a plus sign. It may be infinite or NaN.
inline std::optional<double> try_signed(std::string_view text) {
  text.remove_prefix(text.starts_with('+') && !text.starts_with("+-") ? 1 : 0);
  return try_bare<double>(text);
}

/// All of `text` as a finite number with that mark, or nothing.
std::optional<double> try_number(std::string_view text, DecimalMark mark);

/// True for "1,234" and "1.234": the mark could also group thousands.
bool could_be_grouped(std::string_view text);

/// A number that a person typed. A decimal comma is taken where it cannot group thousands.
/// Anything else is refused, so that "2abc" is never 2.
double number(std::string_view text);

/// "95%" or "0.95".
double probability(std::string_view text);

/// How much of the start of `text` looks like an unsigned number. `marks` are the characters that
/// may stand between its digits.
std::size_t number_length(std::string_view text, std::string_view marks);

/// For people: at most `digits` significant digits, and an exponent without padding.
std::string show(double value, int digits = 12);

/// The shortest decimal that stands for this float: 1.2, and not 1.2000000477.
double decimal(float value);

/// "5 V", or "5" where there is no unit.
std::string with_unit(const std::string& number, const std::string& unit);

/// Two ranges within this ratio are one. Devices report them in single precision.
inline constexpr double range_tolerance = 1e-6;
bool same_range(double a, double b);

}  // namespace leafwise::text
