#include "framework/expression/compiler.hpp"

#include <algorithm>
#include <numbers>

#include "common/text/refusal.hpp"
#include "common/text/words.hpp"
#include "framework/expression/doubts.hpp"
#include "framework/gum/warning_codes.hpp"
#include "framework/hash.hpp"

namespace leafwise {

void Scope::define(const std::string& name, const Value& value, Over over,
                   std::uint64_t definition) {
  if (name == "pi" || !entries_.try_emplace(name, Entry{value, over, definition}).second) {
    refuse("the name {} is taken; choose another", text::quote(name));
  }
}

const Scope::Entry& Scope::find(const std::string& name) const {
  const auto found = entries_.find(name);
  if (found == entries_.end()) {
    std::vector<std::string> known = keys_of(entries_);
    std::ranges::sort(known);
    refuse("nothing is named {}; {}", text::quote(name), text::suggest(name, known));
  }
  return found->second;
}

Value Scope::operand(Graph& graph, const Token& token) const {
  if (token.type == Token::Type::number) {
    Unit unit = parse_unit(token.text);
    unit.kind = unit.kind == Kind::either ? Kind::difference : unit.kind;
    Value number = declare(graph.constant(token.number), unit);
    if (token.text.empty()) {
      number.wording = {.numbers = {std::abs(token.number)}, .is_number = true};
    }
    return number;
  }
  if (token.type == Token::Type::name) {
    return token.text != "pi"
               ? find(token.text).value
               : Value{.node = graph.constant(std::numbers::pi),
                       .unit = {.has_pi = true},
                       .wording = {.numbers = {std::numbers::pi}, .is_number = true}};
  }
  const auto& [source, over, definition] = find(token.text);
  if (over != Over::time) {
    refuse("mean and first take an Input or a Measurand, which {} is not; take them of one",
           text::quote(token.text));
  }
  const auto samples = static_cast<std::size_t>(token.number);
  Value window = source;
  window.node =
      graph.window(source.node, {prefix_ + token.text, source.unit.name,
                                 samples > 0 ? std::optional(samples) : std::nullopt, definition});
  return window;
}

Value Scope::compile(Graph& graph, const Expression& expression) const {
  return evaluate(graph, expression, false);
}

Value Scope::compile(Graph& graph, const Expression& expression, const Unit* unit) const {
  try {
    return express(graph, evaluate(graph, expression, false), unit);
  } catch (const Refusal& refusal) {
    // Release 1.0 took "degrees celsius" for a difference, and what it accepted still opens.
    try {
      const bool turns = unit != nullptr && unit->may_be_difference;
      const Unit shown = turns ? as_difference(*unit) : Unit();
      Value value = express(graph, evaluate(graph, expression, true), turns ? &shown : unit);
      value.warn(warning_code::doubtful,
                 "degrees that are spelt in two words were read as a difference, as a temperature "
                 "makes no sense there; write delta_degC or delta_K for a difference, or degC or K "
                 "for a temperature");
      return value;
    } catch (const Refusal&) {
      throw refusal;
    }
  }
}

Value Scope::evaluate(Graph& graph, const Expression& expression, bool has_differences) const {
  std::vector<Value> stack;
  for (const Token& token : expression.tokens()) {
    Value value = token.type == Token::Type::apply
                      ? operate(graph, token.text, std::span(stack).last(token.arguments))
                      : operand(graph, token);
    if (has_differences && token.type != Token::Type::apply && value.unit.may_be_difference) {
      value.unit = as_difference(value.unit);
      value.weight = 0;
    }
    stack.resize(stack.size() - token.arguments);
    stack.push_back(std::move(value));
  }
  check_commas(expression.text(), stack.back());
  return stack.back();
}

std::uint64_t Scope::definition_of(const Expression& expression) const {
  std::uint64_t digest = 0;
  for (const Token& token : expression.tokens()) {
    const bool has_name = token.type == Token::Type::name || token.type == Token::Type::window;
    const auto named = has_name ? entries_.find(token.text) : entries_.end();
    digest = mix(mix_number(digest, token.number), static_cast<std::uint64_t>(token.type));
    digest = named != entries_.end() ? mix(digest, named->second.definition)
                                     : mix_text(mix(digest, token.arguments), token.text);
  }
  return digest;
}

}  // namespace leafwise
