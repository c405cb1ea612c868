#include "framework/gum/correlation_matrix.hpp"

#include <fmt/core.h>

#include <Eigen/Eigenvalues>
#include <Eigen/SparseCholesky>

#include "common/text/words.hpp"

namespace leafwise {
namespace {

using Sparse = Eigen::SparseMatrix<double>;

// An eigenvalue this near to 0 is rounding, whichever its sign.
constexpr double negligible_eigenvalue = 1e-12;

constexpr std::size_t largest_dense_group = 100;

std::vector<LeafPtr> pick(std::span<const LeafPtr> leaves, std::span<const std::size_t> members) {
  return transformed(members, [&](std::size_t i) { return leaves[i]; });
}

/// The lower triangle of R, with `diagonal` in place of its ones.
Sparse lower_triangle(std::span<const LeafPtr> leaves, double diagonal) {
  const int size = static_cast<int>(leaves.size());
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(leaves.size());
  for (int i = 0; i < size; ++i) {
    entries.emplace_back(i, i, diagonal);
  }
  for (const auto& [i, j, r] : correlated_pairs(leaves)) {
    entries.emplace_back(static_cast<int>(j), static_cast<int>(i), r);
  }
  Sparse matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

/// R with a margin on its diagonal, so that a singular one has a Cholesky factor.
Sparse definite(std::span<const LeafPtr> leaves) {
  return lower_triangle(leaves, 1 + (negligible_eigenvalue * static_cast<double>(leaves.size())));
}

}  // namespace

std::vector<LeafPtr> impossibly_correlated(std::span<const LeafPtr> leaves) {
  for (const auto& members : joined(leaves.size(), correlated_pairs(leaves))) {
    if (members.size() > 2) {
      std::vector<LeafPtr> group = pick(leaves, members);
      if (group.size() > largest_group ||
          Eigen::SimplicialLLT<Sparse>(definite(group)).info() != Eigen::Success) {
        return group;
      }
    }
  }
  return {};
}

std::string explain_impossible(std::span<const LeafPtr> leaves) {
  if (leaves.size() > largest_group) {
    return fmt::format(
        "correlations join {} to {} other leaves, beyond the limit of {}; make what they share one "
        "leaf",
        leaves.front()->label, leaves.size() - 1, largest_group);
  }
  const auto labels = transformed(leaves, &Leaf::label);
  return fmt::format(
      "the correlations between {} cannot all hold (their matrix is not positive semi-definite); "
      "check each r, and remember that a pair without one has r = 0",
      text::list(labels));
}

std::vector<CorrelationRoot::Entry> CorrelationRoot::symmetric_root(
    std::span<const LeafPtr> group) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
      Eigen::MatrixXd(lower_triangle(group, 1)));
  const Eigen::MatrixXd& vectors = solver.eigenvectors();
  const Eigen::VectorXd roots = solver.eigenvalues().unaryExpr(
      [](double value) { return value > negligible_eigenvalue ? std::sqrt(value) : 0.0; });
  const Eigen::MatrixXd root = vectors * roots.asDiagonal() * vectors.transpose();
  std::vector<Entry> entries(group.size() * group.size());
  for (std::size_t i = 0; i < entries.size(); ++i) {
    entries[i] = {i / group.size(), i % group.size(), root.data()[i]};
  }
  return entries;
}

std::vector<CorrelationRoot::Entry> CorrelationRoot::cholesky_factor(
    std::span<const LeafPtr> group) {
  const Eigen::SimplicialLLT<Sparse> solver(definite(group));
  const Sparse factor = solver.matrixL();
  // It is the factor of R with its leaves in another order.
  const auto& member_at = solver.permutationPinv().indices();
  std::vector<Entry> entries;
  for (int column = 0; column < factor.outerSize(); ++column) {
    for (Sparse::InnerIterator entry(factor, column); entry; ++entry) {
      entries.push_back({static_cast<std::size_t>(member_at[entry.row()]),
                         static_cast<std::size_t>(member_at[column]), entry.value()});
    }
  }
  return entries;
}

CorrelationRoot::CorrelationRoot(std::span<const LeafPtr> leaves) : correlated_(leaves.size()) {
  for (auto& members : joined(leaves.size(), correlated_pairs(leaves))) {
    const std::vector<LeafPtr> group = pick(leaves, members);
    for (const std::size_t i : members) {
      correlated_[i] = true;
    }
    blocks_.push_back({std::move(members), group.size() > largest_dense_group
                                               ? cholesky_factor(group)
                                               : symmetric_root(group)});
  }
}

void CorrelationRoot::mix(std::span<double* const> columns, std::size_t rows,
                          bool is_transposed) const {
  std::vector<double> mixed;
  for (const Block& block : blocks_) {
    const std::size_t size = block.members.size();
    mixed.assign(size * rows, 0);
    for (const auto& [i, j, weight] : block.root) {
      const double* from = columns[block.members[is_transposed ? i : j]];
      double* to = &mixed[(is_transposed ? j : i) * rows];
      for (std::size_t row = 0; row < rows; ++row) {
        to[row] += weight * from[row];
      }
    }
    for (std::size_t i = 0; i < size; ++i) {
      std::copy_n(&mixed[i * rows], rows, columns[block.members[i]]);
    }
  }
}

}  // namespace leafwise
