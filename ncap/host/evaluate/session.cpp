#include "ncap/host/evaluate/session.hpp"

#include <algorithm>
#include <cmath>

#include "common/text/words.hpp"

namespace leafwise::ncap {
namespace {

Measurement compile(const Assembly& assembly, const History::Channels& followed) {
  std::vector<NodeId> nodes = assembly.output_nodes();
  for (const auto& built : assembly.channels) {
    if (built && followed.contains(built->identity)) {
      nodes.insert(nodes.end(), {built->supply.value.node, built->supply.status});
    }
  }
  return {assembly.graph, nodes};
}

std::string cycle_of(const Origin& own, const std::vector<Origin>& origins) {
  std::vector<std::string> others;
  for (const Origin& origin : origins) {
    if (&origin != &own) {
      others.push_back(origin.host + ":" + origin.result);
    }
  }
  return fmt::format(
      "it depends on itself in a cycle across hosts{}; remove one of the remote channels",
      others.empty() ? "" : ", among " + text::list(others));
}

}  // namespace

double microseconds(Time time) {
  return static_cast<double>(time.time_since_epoch().count());
}

Session::Session(Assembly assembly, const std::string& host, History::Channels definitions)
    : host_(host),
      assembly_(std::move(assembly)),
      measurement_(compile(assembly_, definitions)),
      history_(host) {
  begin(std::move(definitions));
}

Session Session::fork() const {
  Session fork(assembly_, host_);
  fork.history_ = history_;
  return fork;
}

bool Session::is_settled() const {
  return std::ranges::none_of(measurement_.program().windows(),
                              [&](const Window* window) { return history_.needs_source(*window); });
}

void Session::replace(Assembly assembly, const std::string& host, History::Channels definitions) {
  host_ = host;
  assembly_ = std::move(assembly);
  measurement_ = compile(assembly_, definitions);
  begin(std::move(definitions));
}

void Session::begin(History::Channels definitions) {
  history_.adopt(measurement_.program(), std::move(definitions));
  channel_names_.clear();
  for (const auto& built : assembly_.channels) {
    if (built) {
      channel_names_[built->identity] = built->name;
    }
  }
}

std::string Session::name_of(const std::string& identity) const {
  const auto found = channel_names_.find(identity);
  if (found != channel_names_.end()) {
    return found->second;
  }
  const Identity foreign = Identity::parse(identity);
  return foreign.owner().host + ":" + foreign.term();
}

Estimate Session::estimate(const Output& output) {
  Estimate estimate = measurement_.estimate(output.value.node);
  const Origin* before = nullptr;
  for (const Origin& origin : estimate.origins) {
    const bool is_here = origin.run == this_run();
    if (is_here && origin.result == output.measurand->name) {
      estimate.degrade(Status::invalid, cycle_of(origin, estimate.origins));
    } else if ((origin.host == host_ && !is_here) ||
               (before != nullptr && before->host == origin.host && before->run != origin.run)) {
      estimate.degrade(Status::invalid,
                       fmt::format("it comes from two hosts named {}, whose leaves cannot be told "
                                   "apart; unless that host has just restarted, rename one",
                                   text::quote(origin.host)));
    }
    before = &origin;
  }
  return estimate;
}

std::pair<double, Status> Session::channel_value(const BuiltChannel& channel) const {
  const double rank = measurement_.value(channel.supply.status);
  const Status status = std::isnan(rank) ? Status::missing : static_cast<Status>(std::lround(rank));
  return {status < Status::overload ? measurement_.value(channel.supply.value.node) : no_value,
          status};
}

std::size_t Session::samples_needed() const {
  const Program& program = measurement_.program();
  std::vector<std::size_t> needed;
  needed.reserve(program.steps().size());
  for (const Step& step : program.steps()) {
    std::size_t samples = 1;
    for (const StepId operand : program.operands(step)) {
      samples = std::max(samples, needed[operand]);
    }
    const Window* window = program.graph().window_of(step);
    needed.push_back(samples + (window != nullptr ? window->samples.value_or(1) - 1 : 0));
  }
  return std::ranges::max(needed);
}

bool Session::needs(ChannelId channel) const {
  const auto& built = assembly_.channels[channel];
  return built && built->reading && measurement_.program().needs(built->reading->value);
}

void Session::feed(const Sample& sample) {
  measurement_.set(assembly_.time, microseconds(sample.time));
  for (ChannelId id = 0; id < assembly_.channels.size(); ++id) {
    const auto& built = assembly_.channels[id];
    if (!built || !built->reading) {
      continue;
    }
    const ReadingInputs& inputs = *built->reading;
    const host::Reading& reading = sample.readings[id];
    Estimate estimate = reading.provenance ? *reading.provenance : Estimate();
    estimate.value = reading.value;
    estimate.status = reading.status;
    estimate.reason = reading.reason;
    estimate.warnings = reading.warnings;
    estimate.held = reading.held;
    measurement_.set(inputs.value, std::move(estimate));
    measurement_.set(inputs.status, static_cast<double>(reading.status));
    measurement_.set(inputs.range, reading.range);
    measurement_.set(inputs.time, microseconds(reading.time.value_or(sample.time)));
    for (const auto& [leaf, input] : inputs.components) {
      measurement_.set(input,
                       leaf < reading.components.size() ? reading.components[leaf] : no_value);
    }
  }
  measurement_.evaluate(sample.time, history_);
}

}  // namespace leafwise::ncap
