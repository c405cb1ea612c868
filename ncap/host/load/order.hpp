#pragma once

#include <cstddef>
#include <vector>

namespace leafwise::ncap {

struct Order {
  /// Every item, each after what it needs. Where there is a cycle, that cannot hold.
  std::vector<std::size_t> items;
  /// The first few. In each, an item needs the next, and the last needs the first.
  std::vector<std::vector<std::size_t>> cycles;
};

/// needs[i] lists the items that i needs. A chain of any length is fine: nothing recurses.
Order dependency_order(const std::vector<std::vector<std::size_t>>& needs);

}  // namespace leafwise::ncap
