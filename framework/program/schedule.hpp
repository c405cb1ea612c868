#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "framework/program/lanes.hpp"
#include "framework/program/program.hpp"

namespace leafwise {

/// A program as instructions, and where in memory its columns lie.
struct Schedule {
  static constexpr std::uint32_t nowhere = std::numeric_limits<std::uint32_t>::max();

  /// Columns lie `stride` numbers apart. If it `keeps_all`, every value and each slope of a kernel
  /// has its own. Otherwise only inputs and outputs do: the others share as few as can be, so that
  /// a block stays in the cache, and a product is fused with the square and the sum that take it.
  Schedule(const Program& program, std::size_t stride, bool keeps_all);

  std::vector<Instruction> instructions;
  /// For each step and one more, its first instruction.
  std::vector<std::uint32_t> starts;
  /// The offset of each step's values, and then of each leaf's draws.
  std::vector<std::uint32_t> values;
  /// As Program::operands; `nowhere` but for the kernels whose slopes are wanted.
  std::vector<std::uint32_t> partials;
  /// Of all columns, in numbers.
  std::size_t size = 0;
};

}  // namespace leafwise
