#include "framework/gum/concise.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "common/text/number.hpp"

namespace leafwise {
namespace {

constexpr int smallest_without_exponent = -6;

int exponent_of(const std::string& scientific) {
  return std::stoi(scientific.substr(scientific.find('e') + 1));
}

/// The digits of |value| / 10^place, rounded to a whole number. fmt works from the exact binary
/// value, which arithmetic with powers of ten would not.
std::string digits_to(double value, int place) {
  const double magnitude = std::abs(value);
  const int leading = exponent_of(fmt::format("{:.30e}", magnitude));
  if (magnitude == 0 || leading < place) {
    return magnitude > std::pow(10.0, place) / 2 ? "1" : "0";
  }
  const std::string scientific = fmt::format("{:.{}e}", magnitude, leading - place);
  std::string digits = scientific.substr(0, scientific.find('e'));
  std::erase(digits, '.');
  return exponent_of(scientific) > leading ? digits + '0' : digits;
}

std::string with_point(std::string digits, int decimals, bool negative) {
  const bool is_zero = digits == "0";
  if (decimals > 0) {
    const auto count = static_cast<std::size_t>(decimals);
    digits.insert(0, count + 1 - std::min(digits.size(), count + 1), '0');
    digits.insert(digits.size() - count, ".");
  } else if (!is_zero) {
    digits.append(static_cast<std::size_t>(-decimals), '0');
  }
  return negative && !is_zero ? '-' + digits : digits;
}

/// The power of ten of the first of `digits`, whose last is at `place`.
int leading_place(const std::string& digits, int place) {
  return place + static_cast<int>(digits.size()) - 1;
}

}  // namespace

int last_place(double u, int digits) {
  return exponent_of(fmt::format("{:.{}e}", u, digits - 1)) - (digits - 1);
}

std::string rounded(double value, int place) {
  const std::string digits = digits_to(value, place);
  const int leading = leading_place(digits, place);
  if (digits != "0" &&
      (leading < smallest_without_exponent || place > -smallest_without_exponent)) {
    return fmt::format("{}e{}", with_point(digits, leading - place, value < 0), leading);
  }
  return with_point(digits, -place, value < 0);
}

std::string concise(double value, double u) {
  if (u == 0) {
    return text::show(value, 15);
  }
  const int place = last_place(u);
  const std::string digits = digits_to(value, place);
  const std::string bracket = digits_to(u, place);
  const int leading = std::max(leading_place(digits, place), place + 1);
  if (place > 0 || leading < smallest_without_exponent) {
    return fmt::format("{}({})e{}", with_point(digits, leading - place, value < 0), bracket,
                       leading);
  }
  return fmt::format("{}({})", with_point(digits, -place, value < 0), bracket);
}

}  // namespace leafwise
