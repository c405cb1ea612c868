#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "framework/gum/component.hpp"
#include "leafwise/result.hpp"

namespace leafwise {

/// A result of another host, in one sample of one run of its daemon.
struct Origin {
  std::string host;
  std::string result;
  std::string run;
  std::uint64_t sample = 0;
};

/// All that one sample says about one quantity. It is what goes into a program at an input, and
/// what comes out of it at a result, so a mean can be an input like any reading.
struct Estimate {
  double value = no_value;
  Status status = Status::good;
  std::string reason;
  /// With different identities. A reading has none, unless it is another host's result.
  std::vector<Component> components;
  std::vector<Warning> warnings;
  /// The identities of the channels that served, sorted.
  std::vector<std::string> channels;
  /// Sorted, and each with the latest of its samples.
  std::vector<Origin> origins;
  /// A reading under it is not new.
  bool held = false;
  /// Its components stand in for a model that is not linear, or not known to be.
  bool linearised = false;
  /// For a mean or a first value of something nonlinear: how far off its components may be.
  double departure = 0;
  /// Of its components, and of those that have cancelled.
  std::vector<ComponentPart> parts;

  [[nodiscard]] bool has_value() const { return status < Status::overload; }

  /// Takes on `worse` if it is worse than the present status.
  void degrade(Status worse, const std::string& why);
  /// Adds the warning unless it is there.
  void warn(const Warning& warning);
  void come_from(const Origin& origin);
  /// Takes over the status, warnings, channels, origins and flags of something that it depends on.
  void inherit(const Estimate& source);
};

}  // namespace leafwise
