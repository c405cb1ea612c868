#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "ncap/host/assemble/assembly.hpp"

namespace leafwise::ncap {

struct Branch {
  enum class Kind { result, input, quantity, channel, leaf };

  Kind kind = Kind::quantity;
  /// As in the rig; device/channel; or a label.
  std::string name;
  std::string text;
  std::vector<std::size_t> children;
  /// It is reached by more than one way.
  bool is_shared = false;
};

std::string_view to_string(Branch::Kind kind);

struct TreeOutline {
  std::vector<Branch> branches;
  std::vector<std::size_t> results;
};

TreeOutline outline_tree(const RigDescription& description, const Assembly& assembly);

/// The tree as text, from each result down to its leaves. The branches of what is shared are drawn
/// once.
std::string draw_tree(const RigDescription& description, const Assembly& assembly);

}  // namespace leafwise::ncap
