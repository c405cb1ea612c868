#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ncap/host/load/description.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::teds {
struct OwnTeds;
}

namespace leafwise::ncap {

/// Follows one file, with what it imports, its plugin, and what its device says of itself.
class DeviceFile {
 public:
  DeviceFile(std::filesystem::path path, Loading loading)
      : sources_{std::move(path)}, loading_(loading) {}

  /// Changes with the file, and with those that it imports.
  [[nodiscard]] std::uint64_t stamp() const;
  /// Reads it if it has changed, or in any case if it is `forced`.
  void reread(bool forced);
  /// Takes whatever steps can be taken without waiting. True if it may have something new to say.
  /// If `needed` is given, only the channels with those roles are started.
  bool advance(PluginRunner& runner, const RoleNames* needed);
  /// The next advance() asks for its instrument again.
  void restart() { is_new_ = true; }

  /// Null while it does not count.
  [[nodiscard]] const std::shared_ptr<const DeviceVersion>& offer() const { return offer_; }
  /// What is wrong, and not among the offer's own diagnostics.
  [[nodiscard]] const Diagnostics& faults() const { return faults_; }
  /// It is other XML, and no TEDS.
  [[nodiscard]] bool is_foreign() const { return !written_ && !read_faults_.has_errors(); }
  /// As far as the file can be read.
  [[nodiscard]] const std::shared_ptr<const teds::Device>& device() const { return device_; }
  [[nodiscard]] const Instrument* instrument() const { return instrument_.get(); }

 private:
  /// From the file as it was written. `own` is as for teds::read_device().
  void describe(const teds::OwnTeds* own);
  void install(PluginRunner& runner, const RoleNames* needed);
  /// False until the plugin has taken the device.
  bool start(PluginRunner& runner, const RoleNames* needed, Diagnostics& found);
  void learn_own_teds(Diagnostics& found);
  [[nodiscard]] std::shared_ptr<const DeviceVersion> make_version(Diagnostics found) const;

  /// The file, and then those that it imports.
  std::vector<std::filesystem::path> sources_;
  Loading loading_;
  std::uint64_t stamp_ = 0;
  std::optional<teds::Element> written_;
  Diagnostics xml_faults_;
  bool is_new_ = false;
  bool is_as_offered_ = false;

  // What describe() found.
  std::shared_ptr<const teds::Device> device_;
  teds::Element resolved_;
  Diagnostics read_faults_;
  bool is_readable_ = false;
  bool has_own_teds_ = false;

  /// Empty if none is to be started.
  std::string plugin_name_;
  PluginOffer plugin_;
  std::shared_ptr<Instrument> instrument_;
  std::shared_ptr<const DeviceSetup> setup_;

  std::shared_ptr<const DeviceVersion> offer_;
  Diagnostics faults_;
};

}  // namespace leafwise::ncap
