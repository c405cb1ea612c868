#pragma once

// Which column of a log gives which channel's raw readings.

#include <cstddef>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/logs/layout.hpp"
#include "ncap/host/evaluate/row_evaluator.hpp"
#include "ncap/host/loaded_rig.hpp"

namespace leafwise::ncap {

class Binder {
 public:
  /// A channel takes the column that is named as it is, or as its role if it ranks first for that.
  explicit Binder(const LoadedRig& loaded);

  // These go before what the log says. `target` is a role, or device/channel.
  void state_column(const std::string& target, const std::string& column);
  void state_unit(const std::string& target, const std::string& unit);

  [[nodiscard]] logs::Wanted wanted() const;
  /// Adds the settings of a device that replays that very file.
  void complete(logs::Hints& hints, const std::filesystem::path& log) const;
  /// Refuses unless every role that the results need can be served.
  [[nodiscard]] std::vector<Binding> bind(const std::string& file, const logs::Layout& layout,
                                          Diagnostics& diagnostics) const;

 private:
  struct Candidate {
    /// The first that the log has counts.
    std::vector<std::string> names;
    bool is_stated = false;
    std::optional<std::string> unit;
    /// That of its column in the log that it replays.
    std::optional<std::string> position;
  };

  [[nodiscard]] std::optional<std::size_t> column_of(ChannelId id,
                                                     const logs::Layout& layout) const;
  [[nodiscard]] Binding binding_of(ChannelId id, std::size_t column, const logs::Layout& layout,
                                   const Place& place, Diagnostics& diagnostics) const;
  void check_is_whole(const std::vector<Binding>& bindings, const logs::Layout& layout) const;

  const LoadedRig& loaded_;
  std::map<ChannelId, Candidate> candidates_;
};

}  // namespace leafwise::ncap
