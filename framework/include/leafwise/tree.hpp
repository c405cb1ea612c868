#pragma once

// Measurement trees, after B. D. Hall, "Propagating uncertainty in instrumentation systems".
//
// A leaf is one source of error, with a label j. A module has an output x = f(x₁ … xₙ) and
// answers one question: which part of that output's uncertainty is due to leaf j? By the chain
// rule (Hall's equation 4) it is
//
//     u_j(x) = Σₖ ∂f/∂xₖ · u_j(xₖ)
//
// The components keep their signs, so a leaf that arrives by two paths adds or cancels as it
// should, and no module assumes that its inputs are independent. Only a result combines them:
//
//     u²(x) = Σᵢ Σⱼ u_i(x) · u_j(x) · r(i, j)
//
//     leafwise::Tree tree;
//     tree.quantity("V", 5.0, "V", leafwise::Size::limit(225e-6));
//     tree.quantity("R", 100.0, "ohm", leafwise::Size::expanded(0.002, 2));
//     auto power = tree.measurand("P", "V^2 / R", "mW");
//     power.uncertainty("R");  // -0.0025
//     power.result().text;     // "250.000(13) mW"
//
// Bad input throws std::invalid_argument, with the cause and the remedy. A tree and its modules
// belong to one thread at a time.

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "leafwise/result.hpp"
#include "leafwise/size.hpp"

namespace leafwise {

namespace detail {
class TreeState;
}

/// A named node of a tree. It keeps the tree alive.
class Module {
 public:
  /// In the module's unit; no_value where there is none, as after a division by zero.
  [[nodiscard]] double value() const;
  /// The signed component due to that leaf of the tree; 0 if it does not reach this module.
  [[nodiscard]] double uncertainty(std::string_view label) const;
  [[nodiscard]] Result result(const Coverage& coverage = {}) const;
  /// The correlation coefficient with another module of the same tree.
  [[nodiscard]] double correlation(const Module& other) const;

 private:
  friend class Tree;
  Module(std::shared_ptr<detail::TreeState> tree, std::size_t index);

  std::shared_ptr<detail::TreeState> tree_;
  std::size_t index_;
};

/// Copies of a Tree are handles to the same tree.
class Tree {
 public:
  Tree();

  /// An exact constant. An empty unit means dimensionless.
  Module quantity(const std::string& name, double value, const std::string& unit = "");
  /// A quantity with one leaf, labelled by its name. The size is in the same unit.
  Module quantity(const std::string& name, double value, const std::string& unit, const Size& size);
  /// A function of names given before. An empty unit means the coherent SI unit.
  Module measurand(const std::string& name, std::string_view expression,
                   const std::string& unit = "");

  /// A later call for the same pair replaces r.
  void correlate(const std::string& label, const std::string& other, double r);
  /// Declares that these leaves were estimated from one sample.
  void ensemble(const std::vector<std::string>& labels);

 private:
  std::shared_ptr<detail::TreeState> state_;
};

}  // namespace leafwise
