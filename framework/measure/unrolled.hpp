#pragma once

// A program with its backward passes written out as steps of their own, so that one forward pass
// gives values, components and u for a whole block.
//
// With the leaves at 0 and the other inputs fixed, most of the program is constant and folds away.
// What is computed twice is merged, and the Program that is made of it keeps only what is asked
// for.
//
// It answers for regular rows only. Where a value on the way to a result is not finite, lies
// exactly at a kink, or has a status worse than out_of_range, that result's u is NaN. Measurement
// knows what such a row gives, and why.

#include <memory>
#include <span>
#include <vector>

#include "framework/gum/warning_codes.hpp"
#include "framework/measure/estimate.hpp"
#include "framework/program/program.hpp"

namespace leafwise {

/// A row's remarks are its set of warnings and this, in the bits of a double.
inline constexpr unsigned out_of_range_bit = 2U << warning_code::all.size();

struct Unrolled {
  /// A ComponentPart whose value is `sensitivity` times `size`. Unless it is on a range, the sign
  /// of the size is that of the reading.
  struct Part {
    LeafPtr leaf;
    double range = 0;
    NodeId sensitivity = 0;
    NodeId size = 0;
  };

  struct Output {
    NodeId value = 0;
    /// As if the leaves were independent.
    NodeId u = 0;
    NodeId remarks = 0;
    /// As in remainder.hpp.
    NodeId remainder = 0;
    /// All that can reach it, with different identities.
    std::vector<LeafPtr> leaves;
    std::vector<NodeId> components;
    std::vector<Part> parts;
    /// A leaf among them is described in more than one way, so that only Measurement can tell which
    /// holds.
    bool is_ambiguous = false;
  };

  std::shared_ptr<const Graph> graph;
  std::vector<NodeId> inputs;
  std::vector<Output> outputs;
};

/// The inputs that are not `varying` stay as in `fixed`, which has one for each of the graph's. The
/// others keep only their warnings from there.
Unrolled unroll(const Program& program, std::span<const NodeId> varying,
                std::span<const Estimate> fixed, std::span<const NodeId> outputs);

}  // namespace leafwise
