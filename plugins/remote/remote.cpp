// Another host's results, each with its leaves.

#include <fmt/core.h>

#include <cmath>

#include "remote/hub.hpp"

namespace leafwise::remote {
namespace {

using Kind = exchange::ResultMessage::Kind;

class OtherHost : public sdk::Device {
 public:
  explicit OtherHost(const sdk::DeviceConfig& config)
      : ncap_(config.text("ncap", config.name())),
        timeout_(broker::read_duration(config, "timeout", 2)),
        hub_(Hub::of(broker::read_broker(config))) {}

  std::size_t follow(const std::string& result) {
    tracks_.push_back(hub_->follow(ncap_, result));
    return tracks_.size() - 1;
  }

  void connect(std::span<const std::size_t> /*channels*/) override { hub_->connect(timeout_); }
  void begin_sample() override { news_ = hub_->read(this, tracks_); }

  [[nodiscard]] const News& news(std::size_t index) const { return news_[index]; }

 private:
  std::string ncap_;
  Clock::duration timeout_;
  std::shared_ptr<Hub> hub_;
  std::vector<std::shared_ptr<Track>> tracks_;
  std::vector<News> news_;
};

class RemoteResult : public sdk::Sensor {
 public:
  RemoteResult(const sdk::ChannelConfig& config, OtherHost& other)
      : host_(config.host()),
        unit_(config.unit()),
        other_(other),
        index_(other.follow(config.text("result", config.name()))) {
    // Its real leaves come with each reading. This one says so, and is itself 0.
    add_leaf({.label = "upstream", .in_reading = true});
  }

  sdk::Reading read() override {
    const auto& [arrival, status, reason, dropped] = other_.news(index_);
    sdk::Reading reading{.status = status, .reason = reason, .components = {0}, .dropped = dropped};
    if (!arrival) {
      return reading;
    }
    const exchange::ResultMessage& message = arrival->message;
    const Result& result = message.result;
    const sdk::UnitConversion convert = conversion(message);
    if (status == Status::good || (status == Status::stale && result.status > status)) {
      reading.status = result.status;
      reading.reason = status == Status::good ? said_upstream(message, result.reason) : reason;
    }
    for (const auto& [code, words] : result.warnings) {
      reading.warnings.push_back({code, said_upstream(message, words)});
    }
    if (!doubt_.empty()) {
      reading.warnings.push_back({"doubtful", doubt_});
    }
    reading.value = convert(result.value);
    reading.time = message.time.time_since_epoch().count();
    reading.lifetime = std::llround(1e6 * message.lifetime);
    reading.held = message.origin.run == last_.run && message.renewed <= last_.sample;
    last_ = reading.held ? last_ : message.origin;
    reading.relayed = {arrival->payload, *arrival->leaves, convert.scale};
    return reading;
  }

  [[nodiscard]] double uncertainty(std::string_view /*label*/,
                                   const sdk::OperatingPoint& /*at*/) const override {
    return 0;
  }

 private:
  /// Cut short, as it would grow with each round of a cycle.
  static std::string said_upstream(const exchange::ResultMessage& message,
                                   const std::string& words) {
    constexpr std::size_t longest = 600;
    return words.empty() ? words
                         : fmt::format("on {}: {}", message.origin.host, words.substr(0, longest));
  }

  sdk::UnitConversion conversion(const exchange::ResultMessage& message) {
    const std::pair from(message.result.unit, message.kind);
    if (from == converts_from_) {
      return conversion_;
    }
    sdk::UnitConversion found = host_.conversion(from.first, unit_);
    const auto offset_from = [&](const char* unit) { return host_.conversion(unit, unit_).offset; };
    if (message.kind == Kind::difference && offset_from("K") != 0) {
      throw std::invalid_argument(
          R"(it is a difference of temperatures; give the channel unit="delta_K")");
    }
    if (message.kind == Kind::point && offset_from("K") == offset_from("degC")) {
      throw std::invalid_argument(
          R"(it is a temperature, and no difference; give the channel unit="degC")");
    }
    found.offset = message.kind == Kind::difference ? 0 : found.offset;
    doubt_ = host_.doubt(from.first, unit_);
    converts_from_ = from;
    return conversion_ = found;
  }

  sdk::Host host_;
  std::string unit_;
  const OtherHost& other_;
  std::size_t index_;
  std::optional<std::pair<std::string, Kind>> converts_from_;
  sdk::UnitConversion conversion_;
  std::string doubt_;
  /// Of the last reading that was new.
  Origin last_;
};

}  // namespace
}  // namespace leafwise::remote

extern "C" const leafwise_plugin* leafwise_plugin_entry() {
  using namespace leafwise;
  return sdk::plugin<remote::RemoteResult, remote::OtherHost>(
      {.name = "remote",
       .version = PLUGIN_VERSION,
       .description = "the results of another host, with their leaves, over MQTT",
       .on_plugin =
           broker::with_broker_settings({{"ncap", "that host's name; by default this device's"},
                                         {"timeout", "for the first results; 2 s by default"}},
                                        true),
       .on_source = {{"result", "its name there; by default the channel's"}}});
}
