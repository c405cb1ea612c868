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

#include <cstddef>
#include <cstdint>

#include <span>
#include <vector>

#include "framework/gum/correlation_matrix.hpp"
#include "framework/monte_carlo/random.hpp"

namespace leafwise {

/// Each thread has a copy.
class Draws {
 public:
  Draws(std::span<const LeafPtr> leaves, std::uint64_t seed);

  /// The least dof of any t that is drawn.
  [[nodiscard]] double least_dof() const;

  void begin_chunk(std::uint64_t chunk);
  /// The chunk's next rows. There is one column for each leaf. Their lengths, and `rows` in all
  /// but the chunk's last call, are multiples of RandomStream::batch.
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
    std::uint64_t state = 0;
  };

  CorrelationRoot root_;
  std::vector<Source> sources_;
  std::vector<Divisor> divisors_;
};

}  // namespace leafwise
