#pragma once

#include <optional>
#include <string>
#include <vector>

namespace leafwise::teds {

/// The readings, if the words are more likely groups of their digits, as in "100.000 12 100.000
/// 15". `apart` has each word as a number of its own.
std::optional<std::vector<double>> read_in_groups(const std::vector<std::string>& words,
                                                  const std::vector<double>& apart);

}  // namespace leafwise::teds
