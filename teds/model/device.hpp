#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "framework/expression/compiler.hpp"
#include "teds/model/calibration.hpp"
#include "teds/model/error_terms.hpp"
#include "teds/model/model.hpp"

namespace leafwise::teds {

/// A Plugin or Source element's attributes that only the plugin understands.
struct PluginSettings {
  Place place;
  std::vector<std::pair<std::string, std::string>> values;
};

struct Conversion {
  Place place;
  Expression expression;
};

struct Channel {
  Place place;
  std::string name;
  std::string role;
  Unit unit;
  std::optional<double> low;
  std::optional<double> high;
  double priority = 0;
  /// The pinned upTo.
  std::optional<double> range;

  /// False for a channel that is computed from its inputs alone.
  bool has_raw = true;
  Unit raw_unit;
  PluginSettings source;
  Model model;
  std::optional<Conversion> conversion;
  std::optional<Calibration> calibration;
  /// Its shared converter's, if it has one, and then its own.
  std::vector<Stage> stages;

  /// The sensor that it imports, as "maker model, serial 1". Else empty.
  std::string transducer;

  /// Its TEDS lies in its device, and has not been read. It offers its role in name only.
  bool is_pending = false;

  /// Its units or conversion had errors, so it offers its role in name only.
  bool is_faulty = false;

  /// It is arithmetic on other roles, and no sensor with an error of its own.
  [[nodiscard]] bool only_computes() const;
};

struct Device {
  Place place;
  std::string name;
  std::string manufacturer;
  std::string model;
  std::string serial;
  std::string uuid;
  /// Empty where there is none.
  std::string plugin;
  PluginSettings settings;
  std::vector<Accuracy> converters;
  std::vector<Channel> channels;
  /// Some of it could not be read, so some of its leaves may be absent.
  bool is_faulty = false;
};

/// The channel's indication in its unit, from `raw` and the other names in `scope`.
Value indication(Graph& graph, const Channel& channel, const Scope& scope);

/// device/owner/term, or device/owner@upTo/term.
std::string make_label(const std::string& device, const std::string& owner,
                       const std::string& range, const std::string& term);

/// The label of a term of that channel.
std::string label_of(const Device& device, const Channel& channel, const Stage& stage,
                     const ErrorTerm& term);

/// Reports what only the whole device shows: names and labels that are used twice, conversions that
/// do not compile, and pinned ranges that do not exist.
void check_device(Device& device, Diagnostics& diagnostics);

}  // namespace leafwise::teds
