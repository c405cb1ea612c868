#include "ncap/cli/kit/scaffold.hpp"

#include <algorithm>
#include <map>

#include "common/text/file.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::ncap {
namespace {

namespace fs = std::filesystem;

constexpr const char* source =
    R"(// A thermometer that knows one of its own errors. Change it into your transducer.

#include <cmath>
#include <leafwise/plugin.hpp>

namespace {

namespace sdk = leafwise::sdk;

class Thermometer : public sdk::Sensor {
 public:
  // It must not touch hardware. Report a fault by throwing "cause; remedy".
  explicit Thermometer(const sdk::ChannelConfig& config)
      : to_unit_(config.host().conversion("degC", config.unit())),
        heating_(config.amount("selfHeating", "delta_K") * to_unit_.scale) {
    add_leaf({.label = "selfheating", .distribution = sdk::Distribution::rectangular});
  }

  // Ask your device here, in place of the made-up 21.5 degrees.
  sdk::Reading read() override { return {.value = to_unit_(21.5)}; }

  // The standard uncertainty that a leaf adds, and 0 for a label that is not this sensor's.
  double uncertainty(std::string_view label, const sdk::OperatingPoint& /*at*/) const override {
    return label == "selfheating" ? heating_ / std::sqrt(3) : 0;
  }

 private:
  sdk::UnitConversion to_unit_;
  double heating_;
};

}  // namespace

extern "C" const leafwise_plugin* leafwise_plugin_entry() {
  return sdk::plugin<Thermometer>(
      {.name = "@NAME@",
       .version = "0.1",
       .description = "a made-up thermometer",
       .on_source = {{"selfHeating", "the limit of its error; in K unless it has a unit", true}}});
}
)";

constexpr const char* project = R"(cmake_minimum_required(VERSION 3.25)
set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug")
project(@NAME@ LANGUAGES CXX)
# The hint is where Leafwise was when this project was made.
find_package(Leafwise REQUIRED HINTS "@PREFIX@")

leafwise_add_plugin(@NAME@ SOURCES @NAME@.cpp DIRECTORY ${PROJECT_SOURCE_DIR}/plugins)
install(TARGETS @NAME@_plugin LIBRARY DESTINATION lib/leafwise/plugins)
)";

constexpr const char* device = R"(<?xml version="1.0" encoding="UTF-8"?>
<TEDS version="1">
  <Meta name="@NAME@"/>
  <Plugin name="@NAME@"/>
  <Channel name="t" role="room.temperature" unit="degC" low="-40" high="125">
    <Source selfHeating="0.05 K"/>
    <!-- The host adds these leaves to the plugin's own. -->
    <Accuracy>
      <Total limit="0.1 K"/>
    </Accuracy>
  </Channel>
</TEDS>
)";

constexpr const char* rig = R"(<?xml version="1.0" encoding="UTF-8"?>
<Rig version="1" name="@NAME@">
  <Input name="t" role="room.temperature" unit="degC"/>
  <Measurand name="T" unit="degC" expression="t"/>
</Rig>
)";

/// It becomes a file's name, a CMake target and text in C++ and XML.
bool is_name(const std::string& name) {
  const auto is_plain = [](char c) {
    return text::is_letter(c) && static_cast<unsigned char>(c) < 0x80;
  };
  return !name.empty() && is_plain(name.front()) && std::ranges::all_of(name, [&](char c) {
    return is_plain(c) || text::is_digit(c) || c == '-';
  });
}

/// As it can stand between CMake's double quotes.
std::string cmake_text(std::string text) {
  for (const std::string special : {"\\", "\"", "$"}) {
    const std::string escaped = "\\" + special;
    text = text::replace_all(text, special, escaped);
  }
  return text;
}

}  // namespace

void make_plugin_project(const fs::path& folder, const fs::path& prefix) {
  const std::string name =
      (folder.has_filename() ? folder : folder.parent_path()).filename().string();
  if (!is_name(name)) {
    refuse("{} cannot name a plugin; start with a letter, and use letters, digits, - and _",
           text::quote(name));
  }
  std::error_code error;
  if (fs::exists(folder, error) &&
      !(fs::is_directory(folder, error) && fs::is_empty(folder, error))) {
    refuse("{} exists already; choose another name", folder.string());
  }
  if (fs::create_directories(folder, error); error) {
    refuse("cannot make {} ({}); choose another place", folder.string(), error.message());
  }
  const std::map<std::string, const char*> files{{name + ".cpp", source},
                                                 {"CMakeLists.txt", project},
                                                 {"device.xml", device},
                                                 {"rig.xml", rig},
                                                 {".gitignore", "/build/\n/plugins/\n"}};
  for (const auto& [file, content] : files) {
    text::write_file(folder / file, text::replace_all(text::replace_all(content, "@NAME@", name),
                                                      "@PREFIX@", cmake_text(prefix.string())));
  }
}

}  // namespace leafwise::ncap
