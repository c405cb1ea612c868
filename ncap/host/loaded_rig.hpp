#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ncap/host/acquire/local_plugins.hpp"
#include "ncap/host/evaluate/session.hpp"
#include "ncap/host/load/loader.hpp"
#include "ncap/host/remedies.hpp"

namespace leafwise::ncap {

inline constexpr std::size_t most_samples = 1'000'000'000;

/// A raw reading typed in for a role, or for device/channel.
struct TypedReading {
  std::string target;
  double value = 0;
};

struct LoadOptions {
  std::filesystem::path rig;
  /// Searched after the rig's own plugins folder.
  std::vector<std::filesystem::path> plugin_folders;
  std::vector<TypedReading> typed;
  Remedies remedies;
};

/// A rig with its files read, its plugins loaded into this process and its tree assembled.
class LoadedRig {
 public:
  /// Null if the rig has errors. Touches no hardware.
  static std::unique_ptr<LoadedRig> open(const LoadOptions& options, Diagnostics& diagnostics);

  /// Use open().
  explicit LoadedRig(const LoadOptions& options);

  /// Starts a session with no past, in which those readings are typed in. False after an error.
  bool begin(const std::vector<TypedReading>& typed, Diagnostics& diagnostics);

  /// It is replaced when a device tells something new.
  [[nodiscard]] const RigDescription& description() const { return *description_; }
  [[nodiscard]] const teds::Rig& rig() const { return description_->rig; }
  [[nodiscard]] const Roles& roles() const { return description_->roles; }
  [[nodiscard]] const Drivers& drivers() const { return description_->drivers; }
  [[nodiscard]] const Choices& choices() const { return choices_; }
  [[nodiscard]] const Remedies& remedies() const { return remedies_; }
  [[nodiscard]] bool is_typed(ChannelId channel) const { return typed_.contains(channel); }
  [[nodiscard]] std::size_t samples_taken() const { return samples_taken_; }
  /// As in Sample, for the last.
  [[nodiscard]] bool is_dated() const { return is_dated_; }
  [[nodiscard]] Session& session() const { return *session_; }

  /// By role, or as device/channel. Refuses one that has no reading.
  [[nodiscard]] ChannelId sensor_named(const std::string& target) const;
  /// Whether its errors depend on a range that only its device can tell.
  [[nodiscard]] bool has_unknown_range(ChannelId id) const;
  /// Refuses a channel whose budget does not follow from a raw reading alone.
  void check_needs_no_device(ChannelId id) const;

  /// The channels that a result needs and nothing reads.
  [[nodiscard]] std::vector<ChannelId> unread_channels() const;

  /// Takes that many samples, or as many as the means need, and shows each to `observe`. Gives the
  /// time of the last, or nothing after an error. A device is opened only if it has to be read.
  std::optional<Time> measure(std::optional<std::size_t> samples, Diagnostics& diagnostics,
                              const std::function<void(const Sample&)>& observe = {});

 private:
  struct Opened {
    /// What was typed in.
    std::vector<std::string> targets;
    /// For each device, the positions of the sensors that are read.
    std::vector<std::vector<std::size_t>> sensors;
  };

  /// From what the loader has now.
  void describe();
  /// Gives the session the tree of that description, unless there is an error.
  bool assemble_tree(Diagnostics& diagnostics);
  void type_in(const TypedReading& typed);
  [[nodiscard]] Opened plan_reading() const;
  /// Reads the devices in turn. A fault spoils only the readings of its own device.
  Sample take_sample(const Opened& opened);

  Remedies remedies_;
  LocalPlugins plugins_;
  Loader loader_;
  std::unique_ptr<const RigDescription> description_;
  Diagnostics findings_;
  Choices choices_;
  std::map<ChannelId, double> typed_;
  std::vector<std::string> targets_;
  std::optional<Opened> opened_;
  std::unique_ptr<Session> session_;
  std::size_t samples_taken_ = 0;
  bool is_dated_ = false;
};

}  // namespace leafwise::ncap
