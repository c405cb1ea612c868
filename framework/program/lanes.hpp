#pragma once

// The arithmetic that vector instructions do, in the widest that the processor has. Each operation
// rounds once, as IEEE 754 says, and a fused one rounds twice. So every instruction set gives the
// same bits, for a row alone and in any block.

#include <array>
#include <cstddef>
#include <cstdint>

#include "framework/program/operations.hpp"

namespace leafwise {

/// A column of that many rows or more is aligned and padded to a multiple of it.
inline constexpr std::size_t widest_lanes = 8;

/// y = op(x₀, x₁ …) in every row. Columns are given by their offsets.
struct Instruction {
  Op op;
  /// For a product or a comparison: it is squared, and then x₂ is added to it.
  bool squares = false;
  bool adds = false;
  /// Bit i says that xᵢ is the same in every row.
  std::uint8_t constants = 0;
  std::uint32_t y = 0;
  std::array<std::uint32_t, 3> x{};
  /// For `pick`, the choice. For what the lanes cannot run, the step.
  std::uint32_t index = 0;
};

/// Runs instructions up to the first that is no such arithmetic, and gives that one or `end`.
const Instruction* run_lanes(const Instruction* begin, const Instruction* end, double* columns,
                             std::size_t rows);

}  // namespace leafwise
