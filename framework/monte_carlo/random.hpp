#pragma once

// Eight of Blackman and Vigna's xoshiro256++ side by side, however wide the processor's vectors
// are, so that a seed gives the same numbers everywhere. Normal variables come in pairs, by Box and
// Muller's transform:
//
//     √(−2 ln a) · (cos b, sin b),   with a uniform on (0, 1] and b on [−π, π)

#include <array>
#include <cstddef>
#include <cstdint>

#include "leafwise/size.hpp"

namespace leafwise {

class RandomStream {
 public:
  static constexpr std::size_t generators = 8;
  static constexpr std::size_t batch = 2 * generators;

  RandomStream() = default;
  explicit RandomStream(std::uint64_t seed);

  /// With the mean 0 and the variance 1. It writes whole batches.
  void fill(Distribution distribution, double* column, std::size_t rows);

 private:
  std::array<std::uint64_t, 4 * generators> state_{};
};

}  // namespace leafwise
