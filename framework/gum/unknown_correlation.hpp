#pragma once

// The u of a result at worst, where nobody knows how its leaves are correlated.
//
// Copies of one error are leaves with one origin: a Total in several readings or channels, or a
// certificate that serves twice. In u they count as independent. In truth any two may have an r
// from 0 to 1, unless a Correlation states it. At worst, the positive components move together and
// so do the negative ones. With P and N for their sums, the copies then have the variance
//
//     P² + N²
//
// The part of a size that is "of reading" may be a gain, which turns with the reading's sign. So
// P² + N² is also taken with that part turned for all negative readings, and for all positive ones.
//
// A stated r between two errors holds within one reading. Between their copies from other readings
// it lies from 0 to r. At worst that adds 2r(P₁P₂ + N₁N₂), or for a negative r, 2r(P₁N₂ + N₁P₂).
//
// An offset or a gain that is stated once for several ranges is one leaf in u. Its parts on those
// ranges are copies in the same way, so P² + N² takes the place of (P + N)².

#include <map>
#include <span>
#include <unordered_map>
#include <vector>

#include "framework/gum/component.hpp"
#include "framework/gum/groups.hpp"

namespace leafwise {

class UnknownCorrelations {
 public:
  struct Excess {
    /// The root of what u² would gain.
    double u = 0;
    /// The leaves that would add up, and those that would not cancel between ranges.
    std::vector<const Leaf*> copies;
    std::vector<const Leaf*> across_ranges;
  };

  /// Their identities must differ.
  explicit UnknownCorrelations(std::span<const LeafPtr> leaves);

  /// The positions of leaves. Without two components in one set, only parts can give an excess.
  [[nodiscard]] std::vector<std::vector<std::size_t>> related() const;
  /// With a component for each leaf. A part may be of a leaf that has cancelled.
  [[nodiscard]] Excess excess(std::span<const double> components,
                              std::span<const ComponentPart> parts) const;

 private:
  /// The copies of one error.
  struct Copies {
    std::vector<std::size_t> members;
    /// Those whose r is stated, and those that only have one in u.
    std::vector<CorrelatedPair> stated;
    std::vector<CorrelatedPair> assumed;
  };
  /// Between the copies of two errors.
  struct Link {
    double least_r = 0;
    double greatest_r = 0;
    std::vector<CorrelatedPair> stated;
  };
  class Sum;

  void group_copies();
  void link_copies();
  void take_stated_pairs();
  void find_shared_noise();

  std::vector<LeafPtr> leaves_;
  std::unordered_map<Identity, std::size_t> positions_;
  std::vector<Copies> errors_;
  /// For each leaf, its place in `errors_`.
  std::vector<std::size_t> error_of_;
  std::map<std::pair<std::size_t, std::size_t>, Link> links_;
  /// A reading's noise, and the scatter of a mean that holds that reading.
  std::vector<CorrelatedPair> shared_noise_;
};

/// u with that excess, or no_value if the excess would not show in two digits of u.
double conservative_u(double u, const UnknownCorrelations::Excess& excess);

}  // namespace leafwise
