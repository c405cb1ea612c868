#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ncap/daemon/sampling/device_version.hpp"
#include "ncap/daemon/sampling/instrument_pool.hpp"
#include "ncap/daemon/sampling/plugin_watcher.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::ncap {

/// How the names start by which a Correlation may call the device's leaves.
std::vector<std::string> label_starts(const teds::Device& device,
                                      const DeviceSetup* setup = nullptr);

/// Follows one file, with what it imports, its plugin, and what its device says of itself.
class DeviceFile {
 public:
  explicit DeviceFile(std::filesystem::path path) : sources_{std::move(path)} {}

  /// Changes with the file, and with those that it imports.
  [[nodiscard]] std::uint64_t stamp() const;
  /// Reads it if it has changed, or in any case if it is `forced`.
  void reread(bool forced);
  /// Takes whatever steps can be taken without waiting. True if it may have something new to say.
  bool advance(PluginWatcher& plugins, InstrumentPool& pool);

  /// Null while the file is broken, or its plugin is not ready.
  [[nodiscard]] const std::shared_ptr<const DeviceVersion>& offer() const { return offer_; }
  [[nodiscard]] const Diagnostics& faults() const { return faults_; }
  /// It is other XML, and no TEDS.
  [[nodiscard]] bool is_foreign() const { return !written_ && !unreadable_.has_errors(); }
  /// As far as the file can be read.
  [[nodiscard]] const teds::Device& device() const { return device_; }
  [[nodiscard]] const InstrumentThread* instrument() const { return instrument_.get(); }

 private:
  void install(const teds::Element& written, InstrumentPool& pool);
  /// False until the plugin has taken the device.
  bool start(InstrumentPool& pool, Diagnostics& found);
  void learn_own_teds(teds::Element& root, Diagnostics& found);

  /// The file, and then those that it imports.
  std::vector<std::filesystem::path> sources_;
  std::uint64_t stamp_ = 0;
  std::optional<teds::Element> written_;
  Diagnostics unreadable_;
  bool is_new_ = false;
  bool is_as_offered_ = false;

  std::string plugin_name_;
  PluginOffer plugin_;
  std::shared_ptr<InstrumentThread> instrument_;
  std::shared_ptr<const DeviceSetup> setup_;

  teds::Device device_;
  std::shared_ptr<const DeviceVersion> offer_;
  Diagnostics faults_;
};

}  // namespace leafwise::ncap
