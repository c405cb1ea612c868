#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>

#include "framework/expression/parser.hpp"
#include "framework/expression/value.hpp"

namespace leafwise {

/// The names that expressions may use.
class Scope {
 public:
  /// Whether `mean` and `first` may be taken of a name.
  enum class Over { time, nothing };

  /// `prefix` goes before a name in the labels of its means.
  explicit Scope(std::string prefix = "") : prefix_(std::move(prefix)) {}

  /// Refuses a name that is taken. `definition` is as in Window.
  void define(const std::string& name, const Value& value, Over over, std::uint64_t definition = 0);
  [[nodiscard]] bool has(const std::string& name) const { return entries_.contains(name); }

  /// Adds the expression to the graph, or refuses it.
  Value compile(Graph& graph, const Expression& expression) const;
  /// The same, in that unit, or in the coherent one if it is null.
  Value compile(Graph& graph, const Expression& expression, const Unit* unit) const;
  /// A digest of an expression that compiles, and of all that its names stand for.
  [[nodiscard]] std::uint64_t definition_of(const Expression& expression) const;

 private:
  struct Entry {
    Value value;
    Over over;
    std::uint64_t definition;
  };

  [[nodiscard]] const Entry& find(const std::string& name) const;
  Value operand(Graph& graph, const Token& token) const;
  /// `has_differences` turns each unit that may be a difference into one.
  Value evaluate(Graph& graph, const Expression& expression, bool has_differences) const;

  std::string prefix_;
  std::unordered_map<std::string, Entry> entries_;
};

}  // namespace leafwise
