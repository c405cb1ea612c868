#pragma once

#include <cstddef>
#include <string>
#include <unordered_map>
#include <utility>

#include "framework/measure/measurement.hpp"
#include "ncap/host/assemble/assembly.hpp"

namespace leafwise::ncap {

/// The raw readings of one moment.
struct Sample {
  /// The latest that a device gave, or else the clock's.
  Time time;
  /// By ChannelId. Those of channels that are not read stay missing.
  std::vector<host::Reading> readings;
  /// False where its readings were typed in, or are from a log without dates.
  bool is_dated = false;
};

/// A time as the graph has it.
double microseconds(Time time);

/// An assembly at work: samples go in, and estimates come out.
class Session {
 public:
  /// It follows the channels with `definitions` even where no result needs them.
  Session(Assembly assembly, const std::string& host, History::Channels definitions = {});

  [[nodiscard]] const Assembly& assembly() const { return assembly_; }

  /// One that goes on by itself, with the same past.
  [[nodiscard]] Session fork() const;

  /// Goes on with another assembly. Means and tares carry over where their inputs are the same.
  void replace(Assembly assembly, const std::string& host, History::Channels definitions = {});

  /// How many samples it takes until every mean is full.
  [[nodiscard]] std::size_t samples_needed() const;
  /// Whether any result depends on the channel's reading.
  [[nodiscard]] bool needs(ChannelId channel) const;

  /// Whether samples no longer depend on those before: there is no mean, and every tare is taken.
  [[nodiscard]] bool is_settled() const;
  [[nodiscard]] const Measurement& measurement() const { return measurement_; }

  void call_monte_carlo(const std::string& name) { measurement_.call_monte_carlo(name); }
  void allow_gaps_of(Time::duration longest) { history_.allow_gaps_of(longest); }
  void resume() { history_.resume(measurement_.program()); }
  void pass_over(std::vector<std::string> channels) { history_.pass_over(std::move(channels)); }
  void feed(const Sample& sample);

  /// For the last sample.
  [[nodiscard]] double input_value(std::size_t input) const {
    return measurement_.value(assembly_.inputs[input]);
  }
  /// The value and status of a channel that it follows.
  [[nodiscard]] std::pair<double, Status> channel_value(const BuiltChannel& channel) const;
  /// device/channel, or host:device/channel, for one of Estimate::channels.
  [[nodiscard]] std::string name_of(const std::string& identity) const;
  /// It is invalid if it has come round through other hosts, or two hosts in it have one name.
  Estimate estimate(const Output& output);
  Snapshot snapshot(const Output& output) { return measurement_.snapshot(output.value.node); }

 private:
  void begin(History::Channels definitions);

  std::string host_;
  Assembly assembly_;
  Measurement measurement_;
  History history_;
  std::unordered_map<std::string, std::string> channel_names_;
};

}  // namespace leafwise::ncap
