#pragma once

#include <cstddef>
#include <string>

#include "framework/measure/measurement.hpp"
#include "ncap/rig/assembly.hpp"
#include "ncap/run/acquisition.hpp"

namespace leafwise::ncap {

/// An assembly at work: samples go in, and estimates come out.
class Session {
 public:
  Session(Assembly assembly, const std::string& host);

  [[nodiscard]] const Assembly& assembly() const { return assembly_; }

  /// Goes on with another assembly. Means and tares carry over.
  void replace(Assembly assembly);

  /// How many samples it takes until every mean is full.
  [[nodiscard]] std::size_t samples_needed() const;
  /// Whether any result depends on the channel's reading.
  [[nodiscard]] bool needs(ChannelId channel) const;

  void feed(const Sample& sample);

  /// For the last sample.
  [[nodiscard]] double input_value(std::size_t input) const {
    return measurement_.value(assembly_.inputs[input]);
  }
  Estimate estimate(const Output& output) { return measurement_.estimate(output.value.node); }
  Snapshot snapshot(const Output& output) { return measurement_.snapshot(output.value.node); }

 private:
  Assembly assembly_;
  Measurement measurement_;
  History history_;
};

}  // namespace leafwise::ncap
