#pragma once

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <span>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "leafwise/plugin.h"

namespace leafwise::sdk {

/// A reading x becomes scale·x + offset.
struct UnitConversion {
  double scale = 1;
  double offset = 0;

  [[nodiscard]] double operator()(double x) const { return (scale * x) + offset; }
};

/// Numbers and units as the host reads them. It may be kept.
class Host {
 public:
  explicit Host(const leafwise_host* host) : host_(host) {}

  /// Throws for anything but one finite number.
  [[nodiscard]] double number(const std::string& text) const {
    double value = 0;
    leafwise_error error{};
    check(host_->parse_number(text.c_str(), &value, &error), error);
    return value;
  }

  [[nodiscard]] bool is_unit(const std::string& text) const { return host_->is_unit(text.c_str()); }

  /// Throws for units that do not fit.
  [[nodiscard]] UnitConversion conversion(const std::string& from, const std::string& to) const {
    UnitConversion result;
    leafwise_error error{};
    check(host_->convert_unit(from.c_str(), to.c_str(), &result.scale, &result.offset, &error),
          error);
    return result;
  }

  /// Empty unless that conversion had to choose among a unit's meanings, as for "gal". Each reading
  /// then needs the warning "doubtful", with this message.
  [[nodiscard]] std::string doubt(const std::string& from, const std::string& to) const {
    UnitConversion unused;
    leafwise_error said{};
    check(host_->convert_unit(from.c_str(), to.c_str(), &unused.scale, &unused.offset, &said),
          said);
    return said.message;
  }

 private:
  static void check(bool succeeded, const leafwise_error& error) {
    if (!succeeded) {
      throw std::invalid_argument(error.message);
    }
  }

  const leafwise_host* host_;
};

/// The attributes of a Plugin or Source element. Valid only during the constructor that gets it.
class Settings {
 public:
  Settings(Host host, std::span<const leafwise_pair> settings) : host_(host), settings_(settings) {}

  [[nodiscard]] Host host() const { return host_; }

  [[nodiscard]] bool has(std::string_view name) const { return find(name) != settings_.end(); }

  /// Like the other getters, it throws if the setting is absent and there is no fallback.
  [[nodiscard]] std::string text(std::string_view name,
                                 const std::optional<std::string>& fallback = {}) const {
    if (has(name)) {
      return find(name)->value;
    }
    if (!fallback) {
      throw std::invalid_argument("the setting " + std::string(name) + " is missing; add it");
    }
    return *fallback;
  }

  [[nodiscard]] double number(std::string_view name, std::optional<double> fallback = {}) const {
    return fallback && !has(name) ? *fallback : parse(name, text(name));
  }

  /// A whole number from `low` to `high`, in decimal or after 0x.
  [[nodiscard]] int integer(std::string_view name, int low, int high,
                            std::optional<int> fallback = {}) const {
    if (fallback && !has(name)) {
      return *fallback;
    }
    const std::string written = text(name);
    const bool is_hex = written.starts_with("0x") && written.size() > 2 && written.size() < 18 &&
                        written.find_first_not_of("0123456789abcdefABCDEF", 2) == std::string::npos;
    const double value =
        is_hex ? static_cast<double>(std::stoll(written, nullptr, 16)) : number(name);
    if (value != std::floor(value) || value < low || value > high) {
      refuse(name,
             "give a whole number from " + std::to_string(low) + " to " + std::to_string(high));
    }
    return static_cast<int>(value);
  }

  /// A number with a unit, such as "500 ms", converted to `unit`. A bare number is in that unit.
  [[nodiscard]] double amount(std::string_view name, const std::string& unit,
                              std::optional<double> fallback = {}) const {
    if (fallback && !has(name)) {
      return *fallback;
    }
    const std::string written = text(name);
    const std::size_t end = written.find_first_not_of("0123456789+-.,eE");
    if (end == 0 || end == std::string::npos) {
      return number(name);
    }
    const double value = parse(name, written.substr(0, end));
    try {
      return host_.conversion(written.substr(end), unit)(value);
    } catch (const std::invalid_argument& error) {
      refuse(name, error.what());
    }
  }

  /// The setting's position among `options`, in any letter case.
  [[nodiscard]] std::size_t choice(std::string_view name,
                                   const std::vector<std::string_view>& options,
                                   std::optional<std::size_t> fallback = {}) const {
    if (fallback && !has(name)) {
      return *fallback;
    }
    const auto lower = [](unsigned char c) { return std::tolower(c); };
    std::string all;
    for (std::size_t i = 0; i < options.size(); ++i) {
      if (std::ranges::equal(text(name), options[i], {}, lower, lower)) {
        return i;
      }
      const char* separator = i + 1 < options.size() ? ", " : " or ";
      all.append(i > 0 ? separator : "").append(options[i]);
    }
    refuse(name, "use " + all);
  }

  /// Throws, with the setting as it was written.
  [[noreturn]] void refuse(std::string_view name, const std::string& remedy) const {
    throw std::invalid_argument(std::string(name) + "=\"" + text(name, "") + "\" cannot be used; " +
                                remedy);
  }

  /// The pieces between white space.
  [[nodiscard]] std::vector<std::string> words(std::string_view name) const {
    std::istringstream stream(text(name));
    std::vector<std::string> result;
    for (std::string word; stream >> word;) {
      result.push_back(word);
    }
    return result;
  }

  [[nodiscard]] std::vector<double> numbers(std::string_view name) const {
    std::vector<double> result;
    for (const std::string& word : words(name)) {
      result.push_back(parse(name, word));
    }
    return result;
  }

 private:
  [[nodiscard]] std::span<const leafwise_pair>::iterator find(std::string_view name) const {
    return std::ranges::find(settings_, name, &leafwise_pair::name);
  }

  [[nodiscard]] double parse(std::string_view name, const std::string& written) const {
    try {
      return host_.number(written);
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(std::string(name) + ": " + error.what());
    }
  }

  Host host_;
  std::span<const leafwise_pair> settings_;
};

class DeviceConfig : public Settings {
 public:
  DeviceConfig(Host host, const leafwise_device_config& config)
      : Settings(host, {config.settings, config.setting_count}), config_(config) {}

  [[nodiscard]] std::string name() const { return config_.name; }
  [[nodiscard]] std::string manufacturer() const { return config_.manufacturer; }
  [[nodiscard]] std::string model() const { return config_.model; }
  [[nodiscard]] std::string serial() const { return config_.serial; }

  /// A setting that names a file. A relative path starts at the TEDS.
  [[nodiscard]] std::filesystem::path path(std::string_view setting) const {
    return std::filesystem::path(config_.folder) / text(setting);
  }

 private:
  const leafwise_device_config& config_;
};

class ChannelConfig : public Settings {
 public:
  struct Input {
    /// Into the inputs that a module's function gets.
    std::size_t index;
    std::string unit;
  };

  ChannelConfig(Host host, const leafwise_channel_config& config)
      : Settings(host, {config.settings, config.setting_count}), config_(config) {}

  [[nodiscard]] std::string name() const { return config_.name; }
  /// Of the channel's readings, ranges and components.
  [[nodiscard]] std::string unit() const { return config_.unit; }
  [[nodiscard]] std::size_t input_count() const { return config_.input_count; }

  /// Throws if the channel has no Input of that name.
  [[nodiscard]] Input input(std::string_view wanted) const {
    for (std::size_t i = 0; i < config_.input_count; ++i) {
      if (config_.inputs[i].name == wanted) {
        return {i, config_.inputs[i].value};
      }
    }
    const std::string name(wanted);
    throw std::invalid_argument("the input " + name + " is missing; add <Input name=\"" + name +
                                R"(" role="…" unit="…"/> to the channel)");
  }

 private:
  const leafwise_channel_config& config_;
};

}  // namespace leafwise::sdk
