#pragma once

// Correlation coefficients can exist together only if their matrix R has no negative eigenvalue.
// Then R has a symmetric root L with L·L = R, and L turns independent variables of unit variance
// into ones with those correlations. A singular R, as for r = 1, has such a root too.
//
// That root is dense, and takes n³ steps. A large group gets the sparse Cholesky factor instead,
// for which L·Lᵀ = R.

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "framework/gum/groups.hpp"

namespace leafwise {

/// Leaves whose correlations cannot all hold, or are too many to tell, or none.
/// The leaves' identities must differ.
std::vector<LeafPtr> impossibly_correlated(std::span<const LeafPtr> leaves);

/// The cause and the remedy, for what impossibly_correlated found.
std::string explain_impossible(std::span<const LeafPtr> leaves);

class CorrelationRoot {
 public:
  explicit CorrelationRoot(std::span<const LeafPtr> leaves);

  [[nodiscard]] bool is_correlated(std::size_t leaf) const { return correlated_[leaf]; }

  /// Replaces x by L·x in every row. There is one column for each leaf.
  void apply(std::span<double* const> columns, std::size_t rows) const {
    mix(columns, rows, false);
  }
  /// By Lᵀ·x, which turns a gradient into that by the independent variables.
  void apply_transposed(std::span<double* const> columns, std::size_t rows) const {
    mix(columns, rows, true);
  }

 private:
  /// Of L, by positions among the members.
  struct Entry {
    std::size_t row;
    std::size_t column;
    double weight;
  };
  struct Block {
    std::vector<std::size_t> members;
    std::vector<Entry> root;
  };

  static std::vector<Entry> symmetric_root(std::span<const LeafPtr> group);
  static std::vector<Entry> cholesky_factor(std::span<const LeafPtr> group);
  void mix(std::span<double* const> columns, std::size_t rows, bool is_transposed) const;

  std::vector<Block> blocks_;
  std::vector<bool> correlated_;
};

}  // namespace leafwise
