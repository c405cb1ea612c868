// Calls across the C ABI, and trusts nothing that comes back.

#include "framework/host/loaded_device.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "common/text/words.hpp"
#include "framework/gum/distribution.hpp"
#include "framework/host/services.hpp"

namespace leafwise::host {
namespace {

constexpr std::size_t least_leaf_size = offsetof(leafwise_leaf, unit) + sizeof(const char*);
constexpr std::size_t most_leaves = 1'000'000;
constexpr std::size_t most_teds = 100'000;

// Values cross the ABI by a cast.
static_assert(static_cast<int>(Distribution::arcsine) == LEAFWISE_ARCSINE &&
              static_cast<int>(Persistence::fresh) == LEAFWISE_NEW &&
              static_cast<int>(Status::invalid) == LEAFWISE_INVALID &&
              static_cast<int>(PluginLeaf::Owner::global) == LEAFWISE_GLOBAL &&
              static_cast<int>(ChannelKind::linear_module) == LEAFWISE_LINEAR_MODULE);

/// `function` takes the error and returns whether it succeeded.
template <class Function>
void call(const Function& function) {
  leafwise_error error;
  error.message[0] = '\0';
  try {
    if (function(&error)) {
      return;
    }
  } catch (const std::exception& exception) {
    throw DeviceError(fmt::format("the plugin threw {}", text::quote(exception.what())));
  } catch (...) {
    throw DeviceError("the plugin threw something that is no std::exception");
  }
  error.message[sizeof(error.message) - 1] = '\0';
  throw DeviceError(error.message[0] != '\0' ? error.message : "the plugin gave no reason");
}

/// Takes any letter case, and gives the plugin the spelling that it declared.
std::vector<leafwise_pair> checked(const Settings& settings, const PluginInfo& plugin,
                                   bool on_source) {
  std::vector<std::string> known;
  std::vector<std::string> faults;
  std::vector<leafwise_pair> pairs;
  for (const SettingInfo& info : plugin.settings) {
    if (info.on_source != on_source) {
      continue;
    }
    known.push_back(info.name);
    const auto given = std::ranges::find_if(settings, [&](const Settings::value_type& setting) {
      return text::equal_ignoring_case(setting.first, info.name);
    });
    if (given != settings.end()) {
      pairs.push_back({info.name.c_str(), given->second.c_str()});
    } else if (info.required) {
      faults.push_back(fmt::format("the setting {} is missing; add it ({})", text::quote(info.name),
                                   info.description));
    }
  }
  for (const auto& [name, value] : settings) {
    if (!text::equal_ignoring_case(text::nearest(name, known), name)) {
      throw DeviceError(fmt::format("the plugin {} has no setting {} here; {}", plugin.name,
                                    text::quote(name), text::suggest(name, known)));
    }
  }
  if (!faults.empty()) {
    throw DeviceError(text::join(faults, "; "));
  }
  return pairs;
}

bool is_sound(const leafwise_leaf& leaf) {
  const auto is_size = [](double x) { return std::isfinite(x) && x >= 0; };
  return !text_of(leaf.label).empty() && leaf.distribution <= LEAFWISE_ARCSINE &&
         leaf.persistence <= LEAFWISE_NEW && leaf.owner <= LEAFWISE_GLOBAL &&
         leaf.flags <= (LEAFWISE_LEAF_ROUNDING | LEAFWISE_LEAF_IN_READING) &&
         (leaf.dof == 0 || leaf.dof >= 1) && is_size(leaf.bound) && is_size(leaf.range) &&
         is_size(leaf.standard) &&
         (leaf.owner != LEAFWISE_OF_CONVERTER || !text_of(leaf.converter).empty());
}

PluginLeaf leaf_from_abi(const leafwise_leaf& leaf) {
  if (leaf.size < least_leaf_size || !is_sound(leaf)) {
    throw DeviceError(fmt::format("the plugin describes its leaf {} wrongly; tell its author",
                                  text::quote(text_of(leaf.label))));
  }
  const auto distribution = static_cast<Distribution>(leaf.distribution);
  const double dof = leaf.dof == 0 ? infinite_dof : leaf.dof;
  std::vector<std::pair<std::size_t, double>> correlations;
  for (const auto& [other, r] : std::span(leaf.correlations, leaf.correlation_count)) {
    correlations.emplace_back(other, r);
  }
  return {.leaf = {.label = leaf.label,
                   .identity = Identity::parse(text_of(leaf.identity)),
                   .distribution = distribution,
                   .dof = dof,
                   .bound_factor =
                       leaf.bound > 0 ? leaf.bound : default_bound_factor(distribution, dof),
                   .persistence = static_cast<Persistence>(leaf.persistence),
                   .ensemble = Identity::parse(text_of(leaf.ensemble)),
                   .estimate = leaf.estimate,
                   .unit = text_of(leaf.unit)},
          .owner = static_cast<PluginLeaf::Owner>(leaf.owner),
          .converter = text_of(leaf.converter),
          .range = leaf.range,
          .standard = leaf.standard,
          .only_rounding = (leaf.flags & LEAFWISE_LEAF_ROUNDING) != 0,
          .in_reading = (leaf.flags & LEAFWISE_LEAF_IN_READING) != 0,
          .correlations = std::move(correlations)};
}

Reading reading_from_abi(const leafwise_reading& raw) {
  Reading reading{
      .value = raw.value,
      .status = static_cast<Status>(std::min<std::uint32_t>(raw.status, LEAFWISE_INVALID)),
      .reason = text_of(raw.reason),
      .range = raw.range,
      .held = (raw.flags & LEAFWISE_READING_HELD) != 0,
      .replayed = (raw.flags & LEAFWISE_READING_REPLAYED) != 0,
      .components = {raw.components, raw.components + raw.component_count},
      .lifetime =
          std::clamp<Time::duration>(Time::duration(raw.lifetime), {}, std::chrono::days(1000)),
      .dropped = raw.dropped,
      .relayed = {text_of(raw.relayed_result), text_of(raw.relayed_leaves),
                  raw.relayed_scale == 0 ? 1 : raw.relayed_scale}};
  if (raw.time != 0) {
    reading.time = Time(std::chrono::microseconds(raw.time));
  }
  for (const leafwise_pair& warning : std::span(raw.warnings, raw.warning_count)) {
    reading.warnings.push_back({text_of(warning.name), text_of(warning.value)});
  }
  if (raw.flags > (LEAFWISE_READING_HELD | LEAFWISE_READING_REPLAYED) ||
      !std::isfinite(raw.relayed_scale)) {
    reading.status = Status::invalid;
    reading.reason =
        "the plugin describes its reading in a way that is not known here; use a later Leafwise, "
        "or tell its author";
  } else if (reading.status < Status::overload && !std::isfinite(raw.value + raw.range)) {
    reading.status = std::isinf(raw.value) ? Status::overload : Status::missing;
    reading.reason = "the reading is not a finite number";
  }
  if (reading.status != Status::good && reading.reason.empty()) {
    reading.reason = fmt::format("the plugin reports {}", to_string(reading.status));
  }
  return reading;
}

class LoadedDevice final : public Device {
 public:
  LoadedDevice(std::shared_ptr<const Library> library, const DeviceConfig& config)
      : library_(std::move(library)), plugin_(library_->functions()) {
    const auto settings = checked(config.settings, library_->info(), false);
    const leafwise_device_config raw{
        sizeof(raw),          config.name.c_str(),   config.manufacturer.c_str(),
        config.model.c_str(), config.serial.c_str(), config.folder.c_str(),
        settings.data(),      settings.size()};
    call([&](leafwise_error* error) {
      device_ = plugin_.create(&services(), &raw, error);
      return device_ != nullptr;
    });
  }
  LoadedDevice(const LoadedDevice&) = delete;
  LoadedDevice& operator=(const LoadedDevice&) = delete;

  ~LoadedDevice() override {
    try {
      if (is_connected_ && plugin_.disconnect != nullptr) {
        plugin_.disconnect(device_);
      }
      plugin_.destroy(device_);
    } catch (...) {  // NOLINT(bugprone-empty-catch): its work is done, and nobody is left to tell.
    }
  }

  ChannelHandle add_channel(const ChannelConfig& config) override {
    const auto settings = checked(config.settings, library_->info(), true);
    std::vector<leafwise_pair> inputs;
    for (const auto& [name, unit] : config.inputs) {
      inputs.push_back({name.c_str(), unit.c_str()});
    }
    const leafwise_channel_config raw{sizeof(raw),     config.name.c_str(), config.unit.c_str(),
                                      settings.data(), settings.size(),     inputs.data(),
                                      inputs.size()};
    std::uint32_t kind = LEAFWISE_SENSOR;
    call([&](leafwise_error* error) { return plugin_.add_channel(device_, &raw, &kind, error); });
    const bool reports_range = kind == LEAFWISE_RANGING_SENSOR;
    kind = reports_range ? std::uint32_t{LEAFWISE_SENSOR} : kind;
    const std::size_t index = channel_count_++;
    const bool is_served =
        kind == LEAFWISE_SENSOR ? plugin_.read != nullptr : plugin_.evaluate != nullptr;
    if (kind > LEAFWISE_LINEAR_MODULE || !is_served) {
      throw DeviceError("the plugin can neither read nor evaluate this channel; tell its author");
    }
    return {index, static_cast<ChannelKind>(kind), reports_range};
  }

  std::vector<PluginLeaf> leaves(std::size_t channel) override {
    std::vector<PluginLeaf> leaves;
    while (leaves.size() < most_leaves) {
      const leafwise_leaf* leaf = nullptr;
      call([&](leafwise_error*) {
        leaf = plugin_.leaf(device_, channel, leaves.size());
        return true;
      });
      if (leaf == nullptr) {
        return leaves;
      }
      leaves.push_back(leaf_from_abi(*leaf));
    }
    throw DeviceError(fmt::format("the plugin lists leaves beyond the limit of {}", most_leaves));
  }

  void uncertainty(std::size_t channel, const std::string& label, const leafwise_block& block,
                   double* components) const override {
    // A row that the plugin forgets must not read as no uncertainty.
    std::fill_n(components, block.rows, no_value);
    call([&](leafwise_error* error) {
      return plugin_.uncertainty(device_, channel, label.c_str(), &block, components, error);
    });
  }

  void evaluate(std::size_t channel, const leafwise_block& block, double* output,
                double* const* sensitivities) const override {
    call([&](leafwise_error* error) {
      return plugin_.evaluate(device_, channel, &block, output, sensitivities, error);
    });
  }

  void connect(std::span<const std::size_t> channels) override {
    connected_.assign(channels.begin(), channels.end());
    call([&](leafwise_error* error) {
      return plugin_.connect == nullptr ||
             plugin_.connect(device_, connected_.data(), connected_.size(), error);
    });
    is_connected_ = true;
  }

  Samples read(std::size_t samples) override {
    std::vector<leafwise_reading> raw(
        samples * connected_.size(),
        {.size = sizeof(leafwise_reading), .status = LEAFWISE_MISSING});
    auto pointers = transformed(raw, [](leafwise_reading& one) { return &one; });
    Samples result;
    call([&](leafwise_error* error) {
      return plugin_.read(device_, connected_.data(), connected_.size(), samples, pointers.data(),
                          &result.revision, error);
    });
    result.readings = transformed(raw, reading_from_abi);
    return result;
  }

  std::optional<OwnTeds> teds() override {
    if (plugin_.teds == nullptr) {
      return std::nullopt;
    }
    for (OwnTeds all; all.size() < most_teds;) {
      const std::uint8_t* bytes = nullptr;
      std::size_t length = 0;
      call([&](leafwise_error* error) {
        return plugin_.teds(device_, all.size(), &bytes, &length, error);
      });
      if (bytes == nullptr) {
        return all;
      }
      all.emplace_back(bytes, bytes + length);
    }
    throw DeviceError(fmt::format("the plugin lists TEDS beyond the limit of {}", most_teds));
  }

 private:
  std::shared_ptr<const Library> library_;
  const leafwise_plugin& plugin_;
  void* device_ = nullptr;
  std::size_t channel_count_ = 0;
  std::vector<std::size_t> connected_;
  bool is_connected_ = false;
};

}  // namespace

std::shared_ptr<Device> create_device(std::shared_ptr<const Library> library,
                                      const DeviceConfig& config) {
  return std::make_shared<LoadedDevice>(std::move(library), config);
}

}  // namespace leafwise::host
