#pragma once

#include <cstddef>
#include <vector>

namespace leafwise::ncap {

using Column = std::vector<double>;

/// A leafwise_block that owns its numbers.
struct Block {
  std::size_t rows = 0;
  Column readings;
  Column ranges;
  std::vector<Column> inputs;
  std::vector<Column> deviations;
};

}  // namespace leafwise::ncap
