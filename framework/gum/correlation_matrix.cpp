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

std::vector<LeafPtr> pick(std::span<const LeafPtr> leaves, std::span<const std::size_t> members) {
  std::vector<LeafPtr> picked;
  for (const std::size_t i : members) {
    picked.push_back(leaves[i]);
  }
  return picked;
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

}  // namespace

std::vector<LeafPtr> impossibly_correlated(std::span<const LeafPtr> leaves) {
  for (const auto& members : joined(leaves.size(), correlated_pairs(leaves))) {
    if (members.size() > 2) {
      std::vector<LeafPtr> group = pick(leaves, members);
      const double margin = negligible_eigenvalue * static_cast<double>(group.size());
      if (Eigen::SimplicialLLT<Sparse>(lower_triangle(group, 1 + margin)).info() !=
          Eigen::Success) {
        return group;
      }
    }
  }
  return {};
}

std::string explain_impossible(std::span<const LeafPtr> leaves) {
  std::vector<std::string> labels;
  for (const LeafPtr& leaf : leaves) {
    labels.push_back(leaf->label);
  }
  return fmt::format(
      "the correlations between {} cannot all hold (their matrix is not positive semi-definite); "
      "check each r, and remember that a pair without one has r = 0",
      text::list(labels));
}

CorrelationRoot::CorrelationRoot(std::span<const LeafPtr> leaves) : correlated_(leaves.size()) {
  for (auto& members : joined(leaves.size(), correlated_pairs(leaves))) {
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
        Eigen::MatrixXd(lower_triangle(pick(leaves, members), 1)));
    const Eigen::MatrixXd& vectors = solver.eigenvectors();
    const Eigen::VectorXd roots = solver.eigenvalues().unaryExpr(
        [](double value) { return value > negligible_eigenvalue ? std::sqrt(value) : 0.0; });
    const Eigen::MatrixXd root = vectors * roots.asDiagonal() * vectors.transpose();
    for (const std::size_t i : members) {
      correlated_[i] = true;
    }
    blocks_.push_back({std::move(members), {root.data(), root.data() + root.size()}});
  }
}

void CorrelationRoot::apply(std::span<double* const> columns, std::size_t rows) const {
  std::vector<double> mixed;
  for (const Block& block : blocks_) {
    const std::size_t size = block.members.size();
    mixed.assign(size * rows, 0);
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j) {
        const double weight = block.root[(i * size) + j];
        const double* column = columns[block.members[j]];
        for (std::size_t row = 0; row < rows; ++row) {
          mixed[(i * rows) + row] += weight * column[row];
        }
      }
    }
    for (std::size_t i = 0; i < size; ++i) {
      std::copy_n(&mixed[i * rows], rows, columns[block.members[i]]);
    }
  }
}

}  // namespace leafwise
