#pragma once

// A measurement tree as plain data: nodes, each after its operands. Subtrees may be shared.
//
// A leaf enters as a deviation, size·z, where z is the leaf's error in standard uncertainties. At
// the estimate z is 0, so the component u_j(y) is ∂y/∂zⱼ, and Monte Carlo draws the z. A size or a
// choice may be computed from readings, but nothing is ever differentiated through one.

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "framework/gum/leaf.hpp"
#include "framework/program/operations.hpp"
#include "leafwise/result.hpp"

namespace leafwise {

using NodeId = std::uint32_t;

/// A function that is not built in: a plugin's, or a table. It must be pure and thread-safe.
class Kernel {
 public:
  virtual ~Kernel() = default;

  /// For messages.
  [[nodiscard]] virtual std::string name() const = 0;

  /// Fills `output`, and a column of `partials` for each operand unless there are none. It may
  /// throw std::runtime_error, which spoils only what depends on it.
  virtual void evaluate(std::size_t rows, std::span<const double* const> operands, double* output,
                        std::span<double* const> partials) const = 0;
};

/// What a result is told about a value that it depends on.
struct Note {
  enum class Kind {
    /// The value has `status`, for the reason in `text`.
    status,
    /// The warning `code`, with the message in `text`.
    warning,
    /// The value comes from the channel whose identity is `text`.
    channel,
    /// The module behind the value gives only linear components.
    linearised
  };

  Kind kind;
  std::string text;
  std::string code;
  Status status = Status::good;
};

/// An input that is fed from the past of another node: its mean, or its first value.
struct Window {
  /// Of the source, for labels and messages.
  std::string name;
  std::string unit;
  /// How many to average; none for the first value. 0 stands for all that a period has.
  std::optional<std::size_t> samples;
  /// A digest of what the name stands for. The past under another definition does not count.
  std::uint64_t definition = 0;

  /// Ends the labels of its copies of leaves.
  [[nodiscard]] std::string label_suffix() const;
  [[nodiscard]] std::string scatter_label() const { return name + "/scatter" + label_suffix(); }
};

struct Node {
  Op op;
  std::uint32_t first_operand = 0;
  std::uint32_t operand_count = 0;
  /// Into the graph's table for this kind of node.
  std::uint32_t index = 0;
};

/// Whether the error of that operand can reach the node's value. A size, a choice and a condition
/// count as exact, and the source of a window reaches it only through the History.
inline bool carries_error(const Node& node, std::size_t operand) {
  return node.op != Op::deviation && node.op != Op::input &&
         (node.op != Op::note || operand == 0) && (node.op != Op::select || operand > 0);
}

/// Whether it is a deviation with the operands size, of_reading and range.
inline bool has_parts(const Node& node) {
  return node.op == Op::deviation && node.operand_count > 1;
}

class Graph {
 public:
  NodeId constant(double value);
  /// A value that each sample brings.
  NodeId input();
  /// An input whose one operand is the source.
  NodeId window(NodeId source, const Window& window);
  NodeId deviation(LeafPtr leaf, NodeId size);
  /// One that has a ComponentPart. `of_reading` is that part of the size, with the reading's sign.
  /// `range` is the upTo that it arises on, or 0 unless other ranges have that leaf too.
  NodeId deviation(LeafPtr leaf, NodeId size, NodeId of_reading, double range);
  /// alternatives[choice]. Only the chosen one's leaves and notes reach a result.
  NodeId select(NodeId choice, std::span<const NodeId> alternatives);
  /// `value`, with a note that applies where `condition` is not 0.
  NodeId note(NodeId value, Note note, std::optional<NodeId> condition = std::nullopt);
  NodeId call(std::shared_ptr<const Kernel> kernel, std::span<const NodeId> operands);

  // These three write a backward pass out, and are never differentiated themselves.
  /// `then` where `choice` is the one that is wanted.
  NodeId pick(NodeId choice, std::uint32_t wanted, NodeId then, NodeId otherwise);
  /// The partial derivative of a call by one of its operands. Ask only once for each.
  NodeId kernel_slope(NodeId call, std::size_t operand);
  /// That of any arithmetic, from the table of operations. It is NaN at a kink.
  NodeId slope(Op op, const Evaluated<NodeId>& at, std::size_t operand);

  /// Arithmetic. Constants are folded.
  NodeId apply(Op op, NodeId a);
  NodeId apply(Op op, NodeId a, NodeId b);
  /// scale·x + offset
  NodeId affine(NodeId x, double scale, double offset = 0);

  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] const Node& node(NodeId id) const { return nodes_[id]; }
  [[nodiscard]] std::span<const NodeId> operands(NodeId id) const;
  [[nodiscard]] std::optional<double> constant_value(NodeId id) const;

  [[nodiscard]] double constant_of(const Node& node) const { return constants_[node.index]; }
  [[nodiscard]] const LeafPtr& leaf_of(const Node& node) const { return leaves_[node.index]; }
  [[nodiscard]] const Note& note_of(const Node& node) const { return notes_[node.index]; }
  [[nodiscard]] const auto& kernel_of(const Node& node) const { return kernels_[node.index]; }
  /// Null for any other node.
  [[nodiscard]] const Window* window_of(const Node& node) const;
  [[nodiscard]] std::size_t input_count() const { return inputs_.size(); }

 private:
  NodeId add(Op op, std::span<const NodeId> operands, std::size_t index = 0);
  NodeId arithmetic(Op op, std::span<const NodeId> operands);

  std::vector<Node> nodes_;
  std::vector<NodeId> operands_;
  std::vector<double> constants_;
  std::vector<LeafPtr> leaves_;
  std::vector<Note> notes_;
  std::vector<std::shared_ptr<const Kernel>> kernels_;
  std::vector<std::optional<Window>> inputs_;
  std::map<std::pair<std::string, std::optional<std::size_t>>, NodeId> windows_;
};

/// The value of an Op::slope node with that index.
double slope_value(std::uint32_t index, const Evaluated<double>& at);

}  // namespace leafwise
