#pragma once

// What hosts tell each other over MQTT. docs/mqtt.md describes it for users, so a key may be added
// here, but never changed or removed.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "common/text/time.hpp"
#include "framework/measure/estimate.hpp"

namespace leafwise::exchange {

inline constexpr std::size_t longest_message = std::size_t{4} << 20U;

std::string presence_topic(std::string_view ncap);
std::string result_topic(std::string_view ncap, std::string_view result);
std::string leaves_topic(std::string_view ncap, std::string_view result);

struct Presence {
  bool is_online = false;
  /// Tells one run of a daemon from every other.
  std::string run;
  /// It has heard another host of its name.
  bool has_twin = false;
};

struct Partner {
  std::string identity;
  double r = 0;
  Persistence persistence = Persistence::same;

  bool operator==(const Partner&) const = default;
};

struct Description {
  std::string identity;
  std::string label;
  Distribution distribution = Distribution::normal;
  double dof = infinite_dof;
  double bound = 3;
  Persistence persistence = Persistence::same;
  std::string ensemble;
  std::vector<Partner> correlations;
  std::string copy_of;
  std::string archived;

  bool operator==(const Description&) const = default;
};

struct Leaves {
  std::string version;
  /// One for each component of a result that names this version.
  std::vector<Description> leaves;
};

struct Component {
  std::string identity;
  /// Completes the identity of a leaf that is not the same in every reading.
  std::string reading;
  double value = 0;
};

struct ResultMessage {
  /// Of a temperature.
  enum class Kind { unstated, point, difference };

  Origin origin;
  Time time;
  /// The last sample in which every reading under it was new.
  std::uint64_t renewed = 0;
  /// In seconds.
  double period = 0;
  double lifetime = 0;
  /// Without its budget and text.
  Result result;
  Kind kind = Kind::unstated;
  std::string decision;
  /// As Conformity::reason.
  std::string blocked_by;
  /// The version of its Leaves.
  std::string leaves;
  std::vector<Component> components;
  /// The identities of those that served, on all hosts.
  std::vector<std::string> channels;
  std::vector<Origin> inputs;
};

std::string write(const Presence& presence);
std::string write(const Leaves& leaves);
std::string write(const ResultMessage& message);

// Each refuses a payload that is malformed, oversized, or of a later format.
Presence read_presence(std::string_view payload);
Leaves read_leaves(std::string_view payload);
ResultMessage read_result(std::string_view payload);

}  // namespace leafwise::exchange
