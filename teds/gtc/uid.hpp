#pragma once

#include <compare>
#include <optional>
#include <string>

#include "framework/gum/leaf.hpp"

namespace leafwise::teds::gtc {

inline constexpr const char* version = "https://measurement.govt.nz/gtc/json_1.5.0";

/// Two whole numbers, in decimal digits. Uids are ordered as numbers.
struct Uid {
  std::string context;
  std::string number;

  /// "(7, 1)". Anything else is refused.
  static Uid parse(const std::string& text);
  [[nodiscard]] std::string text() const { return "(" + context + ", " + number + ")"; }

  bool operator==(const Uid&) const = default;
  std::strong_ordering operator<=>(const Uid& other) const;
};

/// What GTC wants to be equal wherever it meets a uid again, but for the degrees of freedom.
struct Node {
  Uid uid;
  std::optional<std::string> label;
  double u = 1;
  /// Nothing for one of ours, where it follows from the leaf.
  std::optional<bool> is_independent;
};

/// A leaf with its identity, label and distribution. `source` starts the label of one that GTC
/// made.
Leaf leaf_of(const Node& node, const std::string& source);
Node node_of(const Leaf& leaf);

Identity identity_of(const Uid& uid);
Uid uid_of(const Identity& identity);

}  // namespace leafwise::teds::gtc
