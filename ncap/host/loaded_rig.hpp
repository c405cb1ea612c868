#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ncap/host/evaluate/session.hpp"

namespace leafwise::ncap {

/// A raw reading typed in for a role, or for device/channel.
struct TypedReading {
  std::string target;
  double value = 0;
};

struct RigOptions {
  std::filesystem::path rig;
  /// Searched after the rig's own plugins folder.
  std::vector<std::filesystem::path> plugin_folders;
  std::vector<TypedReading> typed;
};

/// A rig with its files read, its plugins loaded and its tree assembled.
class LoadedRig {
 public:
  /// Null if the rig has errors. Touches no hardware.
  static std::unique_ptr<LoadedRig> open(const RigOptions& options, Diagnostics& diagnostics);

  /// Use open(), which also assembles it.
  LoadedRig(RigFiles files, host::Catalogue& catalogue, Diagnostics& diagnostics);
  LoadedRig(const LoadedRig&) = delete;
  LoadedRig& operator=(const LoadedRig&) = delete;
  ~LoadedRig() = default;

  [[nodiscard]] const RigFiles& files() const { return files_; }
  [[nodiscard]] const Roles& roles() const { return roles_; }
  [[nodiscard]] const Drivers& drivers() const { return drivers_; }
  [[nodiscard]] const Choices& choices() const { return choices_; }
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
  /// time of the last, or nothing after an error.
  std::optional<Time> measure(std::optional<std::size_t> samples, Diagnostics& diagnostics,
                              const std::function<void(const Sample&)>& observe = {});

 private:
  void type_in(const TypedReading& typed);
  /// Assembles the rig again if its devices have told something new.
  void revise(Acquisition& acquisition, Diagnostics& diagnostics);

  RigFiles files_;
  Roles roles_;
  Drivers drivers_;
  Choices choices_;
  std::map<ChannelId, double> typed_;
  std::unique_ptr<Session> session_;
  std::size_t samples_taken_ = 0;
  bool is_dated_ = false;
};

}  // namespace leafwise::ncap
