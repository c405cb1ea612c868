#pragma once

// What one channel of a plugin must do. Each check refuses at its first fault.

#include <cstddef>
#include <vector>

#include "framework/host/device.hpp"

namespace leafwise::ncap {

class ChannelTrial {
 public:
  /// Looks for operating points: readings, or inputs at which a module has an answer.
  ChannelTrial(host::Device& device, const host::ChannelConfig& config);

  /// They are well-formed and unique, and each has a component somewhere.
  void check_labels() const;
  void check_foreign_label() const;
  /// A module's sensitivities and components agree with central differences of its output.
  void check_slopes() const;

  [[nodiscard]] bool is_module() const { return handle_.kind != host::ChannelKind::sensor; }

 private:
  struct Point {
    /// A sensor's reading, or a module's inputs and then its deviations.
    std::vector<double> arguments;
    double range = 0;
  };

  [[nodiscard]] bool has_answer(const Point& point) const;
  [[nodiscard]] double component(const std::string& label, const Point& point) const;
  [[nodiscard]] double output(const Point& point,
                              std::vector<double>* sensitivities = nullptr) const;
  void check_slope(const Point& point, std::size_t argument, double stated) const;
  [[nodiscard]] std::string describe(const Point& point) const;

  host::Device& device_;
  host::ChannelHandle handle_;
  std::vector<host::PluginLeaf> leaves_;
  std::vector<std::string> inputs_;
  std::vector<Point> points_;
};

}  // namespace leafwise::ncap
