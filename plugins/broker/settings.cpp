#include "broker/settings.hpp"

#include "common/text/file.hpp"
#include "common/text/refusal.hpp"

namespace leafwise::broker {

mqtt::Broker read_broker(const sdk::DeviceConfig& config) {
  auto broker = about("broker", [&] { return mqtt::parse_broker(config.text("broker")); });
  broker.user = config.text("user", broker.user);
  broker.password = config.text("password", broker.password);
  broker.ca_file = config.has("caFile") ? config.path("caFile").string() : "";
  if (const char* setting = "passwordFile"; config.has(setting)) {
    const std::string content =
        about(setting, [&] { return text::read_file(config.path(setting)); });
    broker.password = content.substr(0, content.find('\n'));
  }
  mqtt::check(broker);
  return broker;
}

Clock::duration read_duration(const sdk::Settings& config, const char* name, double usual) {
  const std::chrono::duration<double> duration(config.amount(name, "s", usual));
  if (duration < std::chrono::milliseconds(1) || duration > std::chrono::days(100)) {
    config.refuse(name, "give 1 ms to 100 days, with its unit");
  }
  return std::chrono::round<Clock::duration>(duration);
}

std::vector<sdk::Setting> with_broker_settings(const std::vector<sdk::Setting>& own,
                                               bool is_shared) {
  std::vector<sdk::Setting> all{
      {"broker", "mqtt://HOST[:PORT], or mqtts:// for TLS", true, is_shared}};
  all.insert(all.end(), own.begin(), own.end());
  all.insert(all.end(), {{"user", "for the broker"},
                         {"password", "for the broker"},
                         {"passwordFile", "a file whose first line is the password"},
                         {"caFile", "the certificates to trust; by default the system's"}});
  return all;
}

}  // namespace leafwise::broker
