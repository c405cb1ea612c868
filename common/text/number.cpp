#include "common/text/number.hpp"

#include <algorithm>
#include <cmath>

#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::text {

std::optional<double> try_number(std::string_view text, DecimalMark mark) {
  std::string digits = plain(text);
  if (mark == DecimalMark::comma) {
    if (digits.find('.') != std::string::npos) {
      return std::nullopt;
    }
    std::ranges::replace(digits, ',', '.');
  }
  const auto value = try_signed(digits);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

bool could_be_grouped(std::string_view text) {
  const std::string signed_digits = plain(text);
  std::string_view digits = signed_digits;
  if (digits.starts_with('-') || digits.starts_with('+')) {
    digits.remove_prefix(1);
  }
  const std::size_t mark = digits.find_first_of(".,");
  return mark >= 1 && mark <= 3 && digits.size() == mark + 4 && digits.front() != '0' &&
         static_cast<std::size_t>(std::ranges::count_if(digits, is_digit)) == digits.size() - 1;
}

double number(std::string_view text) {
  if (const auto value = try_number(text, DecimalMark::point)) {
    return *value;
  }
  const auto value = try_number(text, DecimalMark::comma);
  if (!value) {
    refuse("{} is not a number; write one finite number, such as 1.5 or 2e-3", quote(text));
  }
  if (could_be_grouped(text)) {
    refuse("the comma in {} could mark decimals or thousands; write {} or {}", quote(text),
           replace_all(plain(text), ",", "."), replace_all(plain(text), ",", ""));
  }
  return *value;
}

double probability(std::string_view text) {
  const std::string written = plain(text);
  const double value = written.ends_with('%') ? number(written.substr(0, written.size() - 1)) / 100
                                              : number(written);
  if (value <= 0 || value > 1) {
    refuse("{} is not a probability; write it as 95% or 0.95", quote(text));
  }
  return value;
}

std::size_t number_length(std::string_view text, std::string_view marks) {
  const auto digit_at = [&](std::size_t i) { return i < text.size() && is_digit(text[i]); };
  std::size_t end = 0;
  while (end < text.size() && (digit_at(end) || marks.find(text[end]) != std::string_view::npos)) {
    ++end;
  }
  if (end > 0 && end + 1 < text.size() && (text[end] == 'e' || text[end] == 'E')) {
    std::size_t exponent = end + (text[end + 1] == '-' || text[end + 1] == '+' ? 2 : 1);
    while (digit_at(exponent)) {
      end = ++exponent;
    }
  }
  return end;
}

std::string show(double value, int digits) {
  const std::string shown = fmt::format("{:.{}g}", value == 0 ? 0.0 : value, digits);
  const std::size_t e = shown.find('e');
  return e == std::string::npos
             ? shown
             : fmt::format("{}e{}", shown.substr(0, e), std::stoi(shown.substr(e + 1)));
}

std::string with_unit(const std::string& number, const std::string& unit) {
  return unit.empty() || unit == "1" ? number : number + " " + unit;
}

double decimal(float value) {
  return try_number(fmt::format("{}", value), DecimalMark::point).value_or(value);
}

bool same_range(double a, double b) {
  return std::abs(a - b) <= range_tolerance * std::abs(b);
}

}  // namespace leafwise::text
