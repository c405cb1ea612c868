#pragma once

#include <memory>
#include <string>

#include "framework/host/library.hpp"
#include "ncap/host/acquire/instrument.hpp"

namespace leafwise::teds {
struct Device;
}

namespace leafwise::ncap {

struct LibraryImage;

/// One build of a plugin, which has been seen to load.
struct Plugin {
  host::PluginInfo info;
  /// These are for a plugin that runs in other processes. The digest tells one build from another.
  std::shared_ptr<const LibraryImage> image;
  std::string digest;
};

/// What there is under a plugin's name. It is empty while a trial is running.
struct PluginOffer {
  /// The last build that loaded, for as long as there is a file of that name.
  std::shared_ptr<const Plugin> plugin;
  /// Why the present file is of no use, or nothing.
  std::string fault;

  bool operator==(const PluginOffer&) const = default;
};

/// Where plugins run. One that must not wait answers in part, and is asked again.
class PluginRunner {
 public:
  virtual ~PluginRunner() = default;

  virtual const PluginOffer& offer(const std::string& name) = 0;
  /// The same one again, for as long as it can stand for that device.
  virtual std::shared_ptr<Instrument> instrument_for(const Plugin& plugin,
                                                     const teds::Device& device,
                                                     const ChannelConfigs& channels) = 0;
  /// Whether asking for this one again would give a new one.
  [[nodiscard]] virtual bool would_replace(const Instrument& instrument) const = 0;
};

}  // namespace leafwise::ncap
