#pragma once

// A rig's folder at work inside a program. It gives the figures of `ncap run` and `ncap batch`.
//
//     leafwise::Rig rig("examples/hall");
//     rig.run()["P"].text;                                  // "245.18(11) mW"
//     rig.run({.set = {{"load.voltage", 5.0}}, .monte_carlo = 1'000'000})["P"].monte_carlo->u;
//     rig.batch({.columns = {{"load.voltage", volts}, {"load.temperature", celsius}}})["P"].u;
//
// Bad files and options throw a RigError. A fault of a device throws nothing: it becomes the status
// of each result that depends on the device.

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "leafwise/conformity.hpp"   // IWYU pragma: export
#include "leafwise/diagnostic.hpp"   // IWYU pragma: export
#include "leafwise/monte_carlo.hpp"  // IWYU pragma: export
#include "leafwise/result.hpp"       // IWYU pragma: export

namespace leafwise {

namespace detail {
struct ResultState;
struct RigState;
}  // namespace detail

/// what() has a line for each diagnostic.
class RigError : public std::invalid_argument {
 public:
  explicit RigError(std::vector<Diagnostic> diagnostics);

  /// The errors and the warnings, by file and line.
  [[nodiscard]] const std::vector<Diagnostic>& diagnostics() const { return *diagnostics_; }

 private:
  std::shared_ptr<const std::vector<Diagnostic>> diagnostics_;
};

struct RunOptions {
  /// Raw readings in place of the hardware's, by role or as device/channel.
  std::map<std::string, double> set;
  /// The number of Monte Carlo trials, or 0 for none.
  std::size_t monte_carlo = 0;
  std::uint64_t seed = 1;
  /// How many samples to take, or 0 for as many as the means need.
  std::size_t samples = 0;
};

class RigResult : public Result {
 public:
  /// The signed component due to that leaf: 0 if it does not reach this result, and no_value if the
  /// result has none. A label that the rig does not have throws std::invalid_argument.
  [[nodiscard]] double uncertainty(std::string_view label) const;

  /// For a good result with a tolerance limit.
  std::optional<Conformity> conformity;
  /// For a result with a value, if trials were asked for.
  std::optional<MonteCarlo> monte_carlo;

 private:
  friend class Rig;
  std::shared_ptr<const detail::ResultState> state_;
};

/// Raw readings, a row for each sample.
struct Readings {
  /// Named as in a log: by role or by channel, and perhaps with a unit, as in "load.voltage [mV]".
  /// NaN is a missing reading, and an infinity an overload.
  std::map<std::string, std::vector<double>> columns;
  /// Calibrations are checked against these times, or without any against today.
  std::vector<std::chrono::sys_time<std::chrono::microseconds>> times;
};

/// One result, with an entry for each row.
struct ResultColumns {
  std::string name;
  std::string unit;
  std::vector<double> value;
  std::vector<double> u;
  std::vector<Status> status;
  /// The codes of each row's warnings.
  std::vector<std::vector<std::string>> warnings;
  /// As in Result.
  std::vector<double> u_conservative;
  /// As in RigResult.
  std::vector<std::optional<Conformity>> conformity;
};

/// An item for each result, in the order of the rig file.
template <class Item>
class Named {
 public:
  explicit Named(std::vector<Item> items) : items_(std::move(items)) {}

  /// An unknown name throws std::out_of_range.
  const Item& operator[](std::string_view name) const& { return items_[position_of(name)]; }
  Item operator[](std::string_view name) && { return std::move(items_[position_of(name)]); }

  [[nodiscard]] std::size_t size() const { return items_.size(); }
  [[nodiscard]] auto begin() const { return items_.begin(); }
  [[nodiscard]] auto end() const { return items_.end(); }

 private:
  [[nodiscard]] std::size_t position_of(std::string_view name) const {
    for (std::size_t i = 0; i < items_.size(); ++i) {
      if (items_[i].name == name) {
        return i;
      }
    }
    throw std::out_of_range("no result is named \"" + std::string(name) +
                            "\"; take the name of a Measurand");
  }

  std::vector<Item> items_;
};

/// Copies of a Rig are handles to the same rig. Any thread may call it, and calls take turns.
/// Different rigs work side by side.
class Rig {
 public:
  /// From a rig's folder, or its rig file. It reads the files and loads the plugins, but opens no
  /// device. Plugins are looked for in the rig's plugins/, then in `plugin_folders`, and then where
  /// `ncap` looks.
  explicit Rig(const std::filesystem::path& path,
               const std::vector<std::filesystem::path>& plugin_folders = {});
  // A move copies too, so that no Rig is ever empty.
  Rig(const Rig&) = default;
  Rig& operator=(const Rig&) = default;
  ~Rig() = default;

  /// The warnings about its files, and about the columns of the last call if that was a batch.
  [[nodiscard]] std::vector<Diagnostic> diagnostics() const;

  /// Measures. Means and tares start anew with each run. All devices are opened anew when a call
  /// sets other roles than the call before it. A batch counts as a call that sets none.
  Named<RigResult> run(const RunOptions& options = {});

  /// Gives each row the results that it would have had live. It opens no device.
  Named<ResultColumns> batch(const Readings& readings);

 private:
  std::shared_ptr<detail::RigState> state_;
};

}  // namespace leafwise
