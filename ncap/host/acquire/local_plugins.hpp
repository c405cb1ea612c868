#pragma once

#include <map>

#include "framework/host/catalogue.hpp"
#include "ncap/host/acquire/plugin_runner.hpp"

namespace leafwise::ncap {

/// Into this process, once it has loaded in another: no exception can be caught through the dynamic
/// loader. Refuses a file that is no sound plugin, with its path and the cause.
std::shared_ptr<const host::Library> load_plugin(const std::filesystem::path& path);

/// Runs plugins in this process. It loads only those that are asked for, and tries each once.
class LocalPlugins final : public PluginRunner {
 public:
  explicit LocalPlugins(host::Catalogue catalogue) : catalogue_(std::move(catalogue)) {}

  const PluginOffer& offer(const std::string& name) override;
  std::shared_ptr<Instrument> instrument_for(const Plugin& plugin, const teds::Device& device,
                                             const ChannelConfigs& channels) override;
  [[nodiscard]] bool would_replace(const Instrument& /*instrument*/) const override {
    return false;
  }

  /// The next instruments are new ones.
  void forget_instruments() { instruments_.clear(); }

 private:
  host::Catalogue catalogue_;
  std::map<std::string, PluginOffer> offers_;
  std::map<std::filesystem::path, std::shared_ptr<const host::Library>> libraries_;
  /// By the device's file.
  std::map<std::string, std::shared_ptr<Instrument>> instruments_;
};

}  // namespace leafwise::ncap
