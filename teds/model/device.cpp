#include "teds/model/device.hpp"

#include <algorithm>
#include <map>

#include "common/text/number.hpp"
#include "common/text/words.hpp"

namespace leafwise::teds {
namespace {

/// Compiles the channel on its own, with a stand-in for each name.
void check_conversion(const Channel& channel, Diagnostics& diagnostics) {
  Graph graph;
  Scope scope;
  const auto define = [&](const Place& place, const char* element, const std::string& name,
                          const Unit& unit, NodeId node, Scope::Over over) {
    diagnostics.attempt(place, "duplicate-name", fmt::format("{} {}", element, text::quote(name)),
                        [&] { scope.define(name, declare(node, unit), over); });
  };
  if (channel.has_raw) {
    define(channel.place, "Channel", "raw", channel.raw_unit, graph.input(), Scope::Over::nothing);
  }
  for (const Input& input : channel.model.inputs) {
    define(input.place, "Input", input.name, input.unit, graph.input(), Scope::Over::time);
  }
  for (const Quantity& quantity : channel.model.quantities) {
    define(quantity.place, "Quantity", quantity.name, quantity.unit,
           quantity.size ? graph.input() : graph.constant(quantity.value), Scope::Over::nothing);
  }
  const auto work = [&] { indication(graph, channel, scope); };
  if (channel.conversion) {
    diagnostics.attempt(channel.conversion->place, "bad-conversion",
                        "Conversion " + text::quote(channel.conversion->expression.text()), work);
  } else {
    diagnostics.attempt(channel.source.place, "bad-conversion", "Source without a Conversion",
                        work);
  }
}

/// What is declared and then left out would lower the uncertainty without a word.
void check_all_is_used(const Channel& channel, Diagnostics& diagnostics) {
  const auto uses = [&](const std::string& name) {
    return channel.conversion && channel.conversion->expression.uses(name);
  };
  if (channel.has_raw && channel.conversion && !uses("raw")) {
    diagnostics.error(channel.conversion->place, "bad-conversion",
                      "Conversion: it does not use raw, the reading of the channel's Source; use "
                      "raw in it, or remove the Source");
  }
  for (const Quantity& quantity : channel.model.quantities) {
    if (quantity.size && !uses(quantity.name)) {
      diagnostics.warning(
          quantity.place, "unused",
          fmt::format("Quantity {}: no Conversion uses it, so it adds no "
                      "uncertainty; use it in one, or make it a term of an Accuracy",
                      text::quote(quantity.name)));
    }
  }
}

void check_pinned_range(const Channel& channel, double pinned, Diagnostics& diagnostics) {
  std::vector<std::string> known;
  for (const Stage& stage : channel.stages) {
    for (const Range& range : stage.accuracy.ranges) {
      if (text::same_range(range.up_to, pinned)) {
        return;
      }
      known.push_back(range.spelling);
    }
  }
  // Without ranges of its own, the pin is for the plugin's leaves.
  if (!known.empty()) {
    diagnostics.error(
        channel.place, "unknown-range",
        fmt::format("Channel {}: range=\"{}\" is no upTo of its Accuracy; use {}",
                    text::quote(channel.name), text::show(pinned), text::list(known, "or")));
  }
}

void check_labels(const Device& device, const Channel& channel, Diagnostics& diagnostics) {
  std::map<std::string, int> lines;
  const auto claim = [&](const std::string& label, const Place& place) {
    if (const auto [at, is_new] = lines.try_emplace(label, place.line); !is_new) {
      diagnostics.error(place, "duplicate-label",
                        fmt::format("the label {} is also that of the term on line {}; give "
                                    "one of them a name=\"…\"",
                                    text::quote(label), at->second));
    }
  };
  for (const Stage& stage : channel.stages) {
    for (const ErrorTerm& term : stage.terms) {
      if (term.global_label.empty()) {
        claim(label_of(device, channel, stage, term), term.place);
      }
    }
  }
  for (const Quantity& quantity : channel.model.quantities) {
    if (quantity.size && quantity.global_label.empty()) {
      claim(make_label(device.name, channel.name, "", quantity.name), quantity.place);
    }
  }
}

}  // namespace

bool Channel::only_computes() const {
  return !has_raw && !model.inputs.empty() && transducer.empty() &&
         std::ranges::none_of(model.quantities, &Quantity::is_rounded);
}

Value indication(Graph& graph, const Channel& channel, const Scope& scope) {
  if (!channel.conversion) {
    return adopt(graph, scope.compile(graph, Expression("raw")), channel.unit);
  }
  const Value value =
      with_notes(graph, scope.compile(graph, channel.conversion->expression, &channel.unit));
  // A product in K, as from a thermistor's equation, is what the channel declares it to be.
  return value.unit.kind == Kind::difference
             ? declare(value.node, settle(value.unit, channel.unit).to)
             : value;
}

std::string make_label(const std::string& device, const std::string& owner,
                       const std::string& range, const std::string& term) {
  return fmt::format("{}/{}{}{}/{}", device, owner, range.empty() ? "" : "@", range, term);
}

std::string label_of(const Device& device, const Channel& channel, const Stage& stage,
                     const ErrorTerm& term) {
  if (!term.global_label.empty()) {
    return term.global_label;
  }
  const bool is_shared = term.is_shareable() && !stage.accuracy.name.empty();
  return make_label(device.name, is_shared ? stage.accuracy.name : channel.name,
                    term.range ? stage.accuracy.ranges[*term.range].spelling : "", term.name);
}

void check_device(Device& device, Diagnostics& diagnostics) {
  std::map<std::string, int> owners;
  const auto claim = [&](const char* element, const std::string& name, const Place& place) {
    if (const auto [at, is_new] = owners.try_emplace(name, place.line); !is_new) {
      diagnostics.error(place, "duplicate-name",
                        fmt::format("{} {}: line {} has the same name; choose another", element,
                                    text::quote(name), at->second));
    }
  };
  for (const Accuracy& converter : device.converters) {
    claim("Accuracy", converter.name, converter.place);
  }
  for (Channel& channel : device.channels) {
    claim("Channel", channel.name, channel.place);
    if (channel.is_faulty) {
      continue;
    }
    const std::size_t errors = diagnostics.error_count();
    check_conversion(channel, diagnostics);
    check_all_is_used(channel, diagnostics);
    check_labels(device, channel, diagnostics);
    channel.is_faulty = diagnostics.error_count() != errors;
    if (channel.range) {
      check_pinned_range(channel, *channel.range, diagnostics);
    }
  }
}

}  // namespace leafwise::teds
