#include "ncap/cli/kit/plugin_check.hpp"

#include <functional>

#include "common/text/words.hpp"
#include "framework/host/loaded_device.hpp"
#include "framework/host/symbols.hpp"
#include "ncap/cli/kit/channel_checks.hpp"
#include "ncap/cli/kit/child_check.hpp"
#include "ncap/host/acquire/local_plugins.hpp"
#include "ncap/host/acquire/plugin_config.hpp"
#include "ncap/host/load/files.hpp"
#include "teds/xml/read_device.hpp"

namespace leafwise::ncap {
namespace {

namespace fs = std::filesystem;
using Verdict = CheckResult::Verdict;

constexpr unsigned seconds_allowed = 30;
constexpr int openings = 5;

struct Setup {
  host::DeviceConfig device;
  std::vector<host::ChannelConfig> channels;
};

std::vector<Setup> setups_for(const fs::path& library, const fs::path& teds,
                              Diagnostics& diagnostics) {
  std::vector<teds::Device> devices;
  const auto read = [&](const fs::path& file, Diagnostics& found) {
    auto root = read_teds_root(file, found);
    if (auto device = root ? teds::read_device(*root, found) : std::nullopt) {
      devices.push_back(std::move(*device));
    }
  };
  const fs::path folder = fs::absolute(library).lexically_normal().parent_path();
  if (!teds.empty()) {
    read(teds, diagnostics);
  } else if (Diagnostics ignored; folder.filename() == "plugins") {
    for (const fs::path& file : device_files_of(rig_file_of(folder.parent_path()))) {
      read(file, ignored);
    }
  }
  std::vector<Setup> setups;
  const std::string stem = library.stem().string();
  for (const teds::Device& device : devices) {
    if (device.plugin != stem && "lib" + device.plugin != stem) {
      continue;
    }
    Setup& setup = setups.emplace_back(Setup{device_config(device)});
    for (const teds::Channel& channel : device.channels) {
      if (channel.has_raw) {
        setup.channels.push_back(channel_config(channel));
      }
    }
  }
  if (!teds.empty() && setups.empty() && !diagnostics.has_errors()) {
    diagnostics.error(
        {teds.string()},
        fmt::format("it is no TEDS with <Plugin name={}/>; name one that is", text::quote(stem)));
  }
  return setups;
}

void check_exports(const fs::path& library) {
  std::vector<std::string> names = host::exported_symbols(library);
  std::erase(names, "leafwise_plugin_entry");
  if (!names.empty()) {
    refuse(
        "it also exports {}, which can clash or keep it loaded; build it with "
        "leafwise_add_plugin()",
        text::list(names));
  }
}

using ChannelCheck = std::function<void(const ChannelTrial&)>;

void for_each_channel(const fs::path& path, const std::vector<Setup>& setups,
                      const ChannelCheck& check) {
  const auto library = load_plugin(path);
  for (const Setup& setup : setups) {
    const auto device = host::create_device(library, setup.device);
    for (const host::ChannelConfig& config : setup.channels) {
      try {
        check(ChannelTrial(*device, config));
      } catch (const std::exception& error) {
        refuse("{}/{}: {}", setup.device.name, config.name, error.what());
      }
    }
  }
}

/// False if the device could not be read, which is no fault of the plugin's.
bool open_once(const fs::path& path, const Setup& setup, bool reads) {
  const auto device = host::create_device(load_plugin(path), setup.device);
  std::vector<std::size_t> sensors;
  for (const host::ChannelConfig& config : setup.channels) {
    if (const auto [index, kind, reports_range] = device->add_channel(config);
        kind == host::ChannelKind::sensor) {
      sensors.push_back(index);
    }
  }
  try {
    if (reads && !sensors.empty()) {
      device->connect(sensors);
      device->read(1);
    }
    return reads;
  } catch (const host::DeviceError&) {
    return false;
  }
}

void check_reopening(const fs::path& path, const std::vector<Setup>& setups) {
  const auto count = [](const char* folder) {
    return std::distance(fs::directory_iterator(folder), fs::directory_iterator());
  };
  for (const Setup& setup : setups) {
    // What the C library opens once for good does not count.
    bool reads = open_once(path, setup, true);
    const auto files = count("/proc/self/fd");
    const auto threads = count("/proc/self/task");
    for (int i = 1; i < openings; ++i) {
      reads = open_once(path, setup, reads);
    }
    if (count("/proc/self/fd") > files || count("/proc/self/task") > threads) {
      refuse("it leaves files open or threads running; end them in disconnect() or the destructor");
    }
  }
}

}  // namespace

std::vector<CheckResult> check_plugin(const fs::path& library, const fs::path& teds,
                                      Diagnostics& diagnostics) {
  std::vector<Setup> setups = setups_for(library, teds, diagnostics);
  std::vector<CheckResult> findings;
  if (diagnostics.has_errors()) {
    return findings;
  }
  std::string obstacle;
  const auto check = [&](const char* name, const std::function<void()>& work) {
    const std::string fault =
        obstacle.empty() ? fault_in_child(seconds_allowed, work).cause : obstacle;
    const Verdict bad = obstacle.empty() ? Verdict::failed : Verdict::skipped;
    findings.push_back({name, fault.empty() ? Verdict::passed : bad, fault});
    return fault.empty();
  };
  const auto on_channels = [&](const char* name, const ChannelCheck& work) {
    return check(name, [&] { for_each_channel(library, setups, work); });
  };
  if (!check("ABI", [&] { load_plugin(library); })) {
    return findings;
  }
  check("exported symbols", [&] { check_exports(library); });
  if (setups.empty()) {
    setups.push_back({{.name = library.stem().string(), .folder = "."}, {{.name = "channel"}}});
    // A refusal only means that it needs settings. A crash is a fault.
    const auto create = [&] { for_each_channel(library, setups, [](const ChannelTrial&) {}); };
    if (fault_in_child(seconds_allowed, create).is_refusal) {
      obstacle = "it needs settings; name a file that has them with --teds";
    }
  }
  if (!on_channels("settings", [](const ChannelTrial&) {}) && obstacle.empty()) {
    return findings;
  }
  on_channels("labels", &ChannelTrial::check_labels);
  on_channels("0 for a foreign label", &ChannelTrial::check_foreign_label);
  on_channels("sensitivities", &ChannelTrial::check_slopes);
  check("repeated open and close", [&] { check_reopening(library, setups); });
  return findings;
}

}  // namespace leafwise::ncap
