#pragma once

// Puts C++ classes behind the C ABI. Only Setting, Info and plugin() are for plugin authors.

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <exception>
#include <memory>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "leafwise/plugin.h"
#include "leafwise/sdk/channel.hpp"
#include "leafwise/sdk/config.hpp"

namespace leafwise::sdk {

struct Setting {
  const char* name;
  const char* description;
  bool required = false;
  /// As LEAFWISE_SETTING_SHARED in plugin.h.
  bool shared = false;
};

/// Its text must last, as string literals do.
struct Info {
  const char* name = "";
  const char* version = "";
  const char* description = "";
  /// The attributes that the Plugin and Source elements may have.
  std::vector<Setting> on_plugin;
  std::vector<Setting> on_source;
};

namespace detail {

template <class Work>
bool guarded(leafwise_error* error, const Work& work) noexcept {
  const auto report = [&](std::string_view message) {
    error->message[message.copy(error->message, sizeof(error->message) - 1)] = '\0';
  };
  try {
    work();
    return true;
  } catch (const std::exception& exception) {
    report(exception.what());
  } catch (...) {
    report("it threw something that is no std::exception");
  }
  return false;
}

inline leafwise_leaf to_abi(const Leaf& leaf) {
  const auto or_null = [](const std::string& text) {
    return text.empty() ? nullptr : text.c_str();
  };
  return {.size = sizeof(leafwise_leaf),
          .label = leaf.label.c_str(),
          .distribution = static_cast<std::uint32_t>(leaf.distribution),
          .persistence = static_cast<std::uint32_t>(leaf.persistence),
          .owner = static_cast<std::uint32_t>(leaf.owner),
          .flags = static_cast<std::uint32_t>((leaf.only_rounding ? LEAFWISE_LEAF_ROUNDING : 0) |
                                              (leaf.in_reading ? LEAFWISE_LEAF_IN_READING : 0)),
          .dof = std::isinf(leaf.dof) ? 0 : leaf.dof,
          .bound = leaf.bound,
          .range = leaf.range,
          .converter = or_null(leaf.converter),
          .identity = or_null(leaf.identity),
          .ensemble = or_null(leaf.ensemble),
          .correlations = leaf.correlations.data(),
          .correlation_count = leaf.correlations.size(),
          .estimate = leaf.estimate,
          .standard = leaf.standard,
          .unit = leaf.unit.c_str()};
}

/// A reading, and what the host's copy of it points into.
class KeptReading {
 public:
  explicit KeptReading(Channel& channel) {
    if (leafwise_error error; !guarded(&error, [&] { reading_ = channel.read(); })) {
      reading_.status = Status::missing;
      reading_.reason = error.message;
    }
    for (const Warning& warning : reading_.warnings) {
      warnings_.push_back({warning.code.c_str(), warning.message.c_str()});
    }
  }

  void write_to(leafwise_reading& out) const {
    out.status = static_cast<std::uint32_t>(reading_.status);
    out.flags = (reading_.held ? LEAFWISE_READING_HELD : 0) |
                (reading_.replayed ? LEAFWISE_READING_REPLAYED : 0);
    out.value = reading_.value;
    out.range = reading_.range;
    out.time = reading_.time;
    out.reason = reading_.reason.c_str();
    out.components = reading_.components.data();
    out.component_count = reading_.components.size();
    out.warnings = warnings_.data();
    out.warning_count = warnings_.size();
    out.lifetime = reading_.lifetime;
    out.dropped = reading_.dropped;
    if (const auto& [result, leaves, scale] = reading_.relayed; !result.empty()) {
      out.relayed_result = result.c_str();
      out.relayed_leaves = leaves.c_str();
      out.relayed_scale = scale;
    }
  }

 private:
  Reading reading_;
  std::vector<leafwise_pair> warnings_;
};

template <class ChannelType, class DeviceType>
class Instance {
 public:
  static constexpr bool is_described = std::is_base_of_v<DescribedDevice, DeviceType>;

  Instance(Host host, const leafwise_device_config& config)
      : host_(host), device_(make_device(DeviceConfig(host, config))) {}

  static void* create(const leafwise_host* host, const leafwise_device_config* config,
                      leafwise_error* error) {
    std::unique_ptr<Instance> instance;
    guarded(error, [&] { instance = std::make_unique<Instance>(Host(host), *config); });
    return instance.release();
  }

  static void destroy(void* self) { delete static_cast<Instance*>(self); }

  static bool add_channel(void* self, const leafwise_channel_config* config, std::uint32_t* kind,
                          leafwise_error* error) {
    return guarded(error, [&] {
      Instance& instance = of(self);
      const ChannelConfig settings(instance.host_, *config);
      if constexpr (std::is_constructible_v<ChannelType, ChannelConfig, DeviceType&>) {
        instance.channels_.push_back(std::make_unique<ChannelType>(settings, instance.device_));
      } else {
        instance.channels_.push_back(std::make_unique<ChannelType>(settings));
      }
      *kind = instance.channels_.back()->kind();
    });
  }

  static const leafwise_leaf* leaf(void* self, std::size_t channel, std::size_t index) {
    const std::vector<Leaf>& leaves = of(self).channels_[channel]->leaves();
    return index < leaves.size() ? &(of(self).leaf_ = to_abi(leaves[index])) : nullptr;
  }

  static bool uncertainty(const void* self, std::size_t channel, const char* label,
                          const leafwise_block* block, double* components, leafwise_error* error) {
    return guarded(error,
                   [&] { of(self).channels_[channel]->components(label, *block, components); });
  }

  static bool evaluate(const void* self, std::size_t channel, const leafwise_block* block,
                       double* output, double* const* sensitivities, leafwise_error* error) {
    return guarded(error,
                   [&] { of(self).channels_[channel]->evaluate(*block, output, sensitivities); });
  }

  static bool connect(void* self, const std::size_t* channels, std::size_t count,
                      leafwise_error* error) {
    return guarded(error, [&] { of(self).base().connect({channels, count}); });
  }

  static bool read(void* self, const std::size_t* channels, std::size_t count, std::size_t samples,
                   leafwise_reading* const* readings, std::uint64_t* revision,
                   leafwise_error* error) {
    return guarded(error, [&] {
      Instance& instance = of(self);
      instance.kept_.clear();
      for (std::size_t sample = 0; sample < samples; ++sample) {
        instance.base().begin_sample();
        for (std::size_t i = 0; i < count; ++i) {
          instance.kept_.emplace_back(*instance.channels_[channels[i]])
              .write_to(*readings[(sample * count) + i]);
        }
      }
      for (const auto& channel : instance.channels_) {
        *revision += channel->leaves().size();
      }
      if constexpr (is_described) {
        *revision += static_cast<const DescribedDevice&>(instance.device_).revision_;
      }
    });
  }

  static void disconnect(void* self) { of(self).base().disconnect(); }

  static bool teds(void* self, std::size_t index, const std::uint8_t** bytes, std::size_t* length,
                   leafwise_error* /*error*/) {
    *bytes = nullptr;
    *length = 0;
    if constexpr (is_described) {
      if (const auto& all = static_cast<const DescribedDevice&>(of(self).device_).teds_;
          index < all.size()) {
        *bytes = all[index].data();
        *length = all[index].size();
      }
    }
    return true;
  }

 private:
  static Instance& of(void* self) { return *static_cast<Instance*>(self); }
  static const Instance& of(const void* self) { return *static_cast<const Instance*>(self); }
  Device& base() { return device_; }

  static DeviceType make_device(const DeviceConfig& config) {
    if constexpr (std::is_constructible_v<DeviceType, DeviceConfig>) {
      return DeviceType(config);
    } else {
      return DeviceType();
    }
  }

  Host host_;
  DeviceType device_;
  std::vector<std::unique_ptr<Channel>> channels_;
  leafwise_leaf leaf_{};
  std::deque<KeptReading> kept_;
};

class SettingTable {
 public:
  explicit SettingTable(const Info& info) {
    add(info.on_plugin, LEAFWISE_ON_PLUGIN);
    add(info.on_source, LEAFWISE_ON_SOURCE);
    pointers_.push_back(nullptr);
  }

  [[nodiscard]] const leafwise_setting_info* const* data() const { return pointers_.data(); }

 private:
  void add(const std::vector<Setting>& settings, std::uint32_t element) {
    for (const auto& [name, description, required, shared] : settings) {
      const auto flags = static_cast<std::uint32_t>((required ? LEAFWISE_SETTING_REQUIRED : 0) |
                                                    (shared ? LEAFWISE_SETTING_SHARED : 0));
      infos_.push_back({sizeof(leafwise_setting_info), name, description, element, flags});
      pointers_.push_back(&infos_.back());
    }
  }

  std::deque<leafwise_setting_info> infos_;
  std::vector<const leafwise_setting_info*> pointers_;
};

}  // namespace detail

/// The descriptor for leafwise_plugin_entry() to return. It is hidden, or two plugins with a class
/// of one name would share it.
template <class ChannelType, class DeviceType = Device>
[[gnu::visibility("hidden")]] const leafwise_plugin* plugin(const Info& info) {
  using Instance = detail::Instance<ChannelType, DeviceType>;
  static const detail::SettingTable settings(info);
  static const leafwise_plugin descriptor{.abi_major = LEAFWISE_ABI_MAJOR,
                                          .abi_minor = LEAFWISE_ABI_MINOR,
                                          .size = sizeof(leafwise_plugin),
                                          .name = info.name,
                                          .version = info.version,
                                          .description = info.description,
                                          .settings = settings.data(),
                                          .create = Instance::create,
                                          .destroy = Instance::destroy,
                                          .add_channel = Instance::add_channel,
                                          .leaf = Instance::leaf,
                                          .uncertainty = Instance::uncertainty,
                                          .evaluate = Instance::evaluate,
                                          .connect = Instance::connect,
                                          .read = Instance::read,
                                          .disconnect = Instance::disconnect,
                                          .teds = Instance::is_described ? Instance::teds : nullptr,
                                          .extension = nullptr};
  return &descriptor;
}

}  // namespace leafwise::sdk
