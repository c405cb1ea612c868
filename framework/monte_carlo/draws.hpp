#pragma once

// Random values z for the leaves, in standard uncertainties (JCGM 101, 6.4).
//
// A normal leaf with finite dof is Student's t, not rescaled, so its variance is dof/(dof − 2). An
// ensemble is one multivariate t: its correlated normal variables share one divisor √(χ²/dof).
// Other correlated leaves come through a Gaussian copula: correlated normal variables, each taken
// to its own distribution by its quantile function.
//
// Trials come in chunks, and each leaf has a stream of its own in each chunk, seeded from the
// seed, its label and the chunk's number. So no answer depends on threads, block sizes, or the
// order in which a rig lists its elements.

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "framework/gum/correlation_matrix.hpp"

namespace leafwise {

/// Blackman and Vigna's xoshiro256++.
class RandomStream {
 public:
  using result_type = std::uint64_t;

  RandomStream() = default;
  explicit RandomStream(std::uint64_t seed);

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }
  result_type operator()();

 private:
  std::array<std::uint64_t, 4> state_{};
};

/// Each thread has a copy.
class Draws {
 public:
  Draws(std::span<const LeafPtr> leaves, std::uint64_t seed);

  /// The least dof of any t that is drawn.
  [[nodiscard]] double least_dof() const;

  void begin_chunk(std::uint64_t chunk);
  /// The chunk's next rows. There is one column for each leaf.
  void fill(std::span<double* const> columns, std::size_t rows);

 private:
  struct Source {
    std::uint64_t seed;
    Distribution distribution = Distribution::normal;
    double dof = infinite_dof;
    /// Drawn as a normal variable first, to be correlated.
    bool starts_normal = false;
    bool in_t = false;
    RandomStream stream;
  };

  /// The leaves that share one χ², as a multivariate t.
  struct Divisor {
    std::uint64_t seed;
    double dof;
    std::vector<std::size_t> members;
    RandomStream stream;
  };

  CorrelationRoot root_;
  std::vector<Source> sources_;
  std::vector<Divisor> divisors_;
};

}  // namespace leafwise
