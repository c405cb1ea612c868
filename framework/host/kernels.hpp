#pragma once

// A plugin's functions as steps of a program. Both lead to its uncertainty(label), which is the
// only source of its leaves' components.

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "framework/program/graph.hpp"

namespace leafwise::host {

class Device;

struct PluginChannel {
  std::shared_ptr<const Device> device;
  std::size_t index = 0;
  /// For messages.
  std::string name;
};

/// A module's leaf, whose deviation arrives as scale·z.
struct ModuleLeaf {
  std::string label;
  double scale = 1;
};

/// The component of a sensor's leaf. Its operands are the range and the reading.
std::shared_ptr<const Kernel> sensor_component(PluginChannel channel, std::string label);

/// A module's output. Its operands are the range, the inputs, and a deviation for each leaf.
/// Where `is_linear`, the plugin ignores deviations, and the kernel adds component·z.
std::shared_ptr<const Kernel> module_output(PluginChannel channel, std::vector<ModuleLeaf> leaves,
                                            bool is_linear);

}  // namespace leafwise::host
