#include "ncap/daemon/record/description.hpp"

#include "common/text/json.hpp"

namespace leafwise::ncap {

using text::array_of;
using text::Json;

std::string rig_description(const Configuration& configuration) {
  const RigVersion& version = *configuration.selection.rig;
  return text::dump_in_one_line({{"name", version.rig.name},
                                 {"file", version.rig.place.file},
                                 {"leafwise", LEAFWISE_VERSION},
                                 {"xml", version.text},
                                 {"archives", version.archives}});
}

std::string device_description(const Configuration& configuration, std::size_t device) {
  const DeviceVersion& version = *configuration.devices[device].version;
  const teds::Device& sheet = *version.device;
  Json json{{"name", sheet.name},
            {"file", sheet.place.file},
            {"manufacturer", sheet.manufacturer},
            {"model", sheet.model},
            {"serial", sheet.serial},
            {"uuid", sheet.uuid},
            {"identity", owner_of(configuration.rig.name, sheet).text()},
            {"plugin", nullptr},
            {"channels", Json::array()},
            {"xml", version.xml}};
  if (const auto& plugin = version.plugin) {
    json["plugin"] = {
        {"name", sheet.plugin}, {"version", plugin->info.version}, {"digest", plugin->digest}};
  }
  for (std::size_t i = 0; i < sheet.channels.size(); ++i) {
    const std::optional<Driver> none;
    const auto& driver = version.setup ? version.setup->drivers[i] : none;
    const auto label = [](const host::PluginLeaf& leaf) { return leaf.leaf.label; };
    json["channels"].push_back(
        {{"name", sheet.channels[i].name},
         {"role", sheet.channels[i].role},
         {"raw_unit", sheet.channels[i].raw_unit.name},
         {"leaves", driver ? array_of(driver->leaves, label) : Json::array()}});
  }
  return text::dump_in_one_line(json);
}

}  // namespace leafwise::ncap
