#include "teds/xml/digit_groups.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "common/text/number.hpp"
#include "common/text/words.hpp"

namespace leafwise::teds {
namespace {

constexpr std::size_t most_groups = 6;

std::size_t digits_at_start(std::string_view word) {
  return static_cast<std::size_t>(std::ranges::find_if_not(word, text::is_digit) - word.begin());
}

/// Whether `next` can be the group of digits that follows `last` in `number`.
bool continues(std::string_view number, std::string_view last, std::string_view next) {
  const std::size_t digits = digits_at_start(next);
  if (number.find_first_of(".,") == std::string_view::npos) {
    return digits == 3 &&
           last.size() - std::min(last.find_first_of("0123456789"), last.size()) <= 3;
  }
  // A last group of four is allowed, in place of a single digit.
  return digits == next.size() && digits <= 4 && last.size() - (last.find_last_of(".,") + 1) == 3;
}

/// With at most that many words in each reading.
std::vector<double> join_groups(const std::vector<std::string>& words, std::size_t groups) {
  std::vector<double> readings;
  for (std::size_t i = 0; i < words.size();) {
    std::string number = words[i++];
    for (std::size_t taken = 1;
         taken < groups && i < words.size() && continues(number, words[i - 1], words[i]); ++taken) {
      number += words[i++];
    }
    const auto value = text::try_number(text::replace_all(text::plain(number), ",", "."),
                                        text::DecimalMark::point);
    if (!value) {
      return {};
    }
    readings.push_back(*value);
  }
  return readings;
}

double relative_spread(const std::vector<double>& readings) {
  if (readings.size() < 2) {
    return std::numeric_limits<double>::infinity();
  }
  const auto [least, greatest] = std::ranges::minmax(readings);
  return (greatest - least) / std::max({std::abs(least), std::abs(greatest), 1e-300});
}

}  // namespace

std::optional<std::vector<double>> read_in_groups(const std::vector<std::string>& words,
                                                  const std::vector<double>& apart) {
  // Repeated readings are alike. Groups of digits, taken for readings, are not.
  std::optional<std::vector<double>> best;
  double spread = relative_spread(apart) > 0.2 ? relative_spread(apart) / 5 : 0;
  for (std::size_t groups = 2; groups <= most_groups; ++groups) {
    std::vector<double> joined = join_groups(words, groups);
    if (relative_spread(joined) < spread) {
      spread = relative_spread(joined);
      best = std::move(joined);
    }
  }
  return best;
}

}  // namespace leafwise::teds
