// Sensors that publish a number, or JSON with a number in it. Their TEDS gives the uncertainty.

#include <fmt/core.h>

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <nlohmann/json.hpp>

#include "broker/settings.hpp"
#include "common/mqtt/client.hpp"
#include "common/text/json.hpp"
#include "common/text/number.hpp"
#include "common/text/refusal.hpp"
#include "common/text/scpi_numbers.hpp"
#include "common/text/time.hpp"
#include "common/text/words.hpp"
#include "indexed_sensor.hpp"

namespace leafwise {
namespace {

using Json = nlohmann::json;

constexpr std::size_t longest_message = 65536;

/// A key as it stands, or else keys and indices joined by dots.
const Json& field_of(const Json& json, const std::string& field) {
  if (json.contains(field)) {
    return json.at(field);
  }
  const Json::json_pointer path("/" +
                                text::replace_all(text::replace_all(field, "~", "~0"), ".", "/"));
  if (!json.contains(path)) {
    refuse("it has no field {}", text::quote(field));
  }
  return json.at(path);
}

double number_in(std::string_view written) {
  const auto value = text::try_number(text::trim(written), text::DecimalMark::point);
  if (!value) {
    refuse("{} is no number", text::quote(written));
  }
  return *value;
}

double number_of(const Json& json) {
  if (!json.is_number() && !json.is_string()) {
    refuse("its field holds no number");
  }
  return json.is_number() ? json.get<double>() : number_in(json.get_ref<const std::string&>());
}

/// ISO 8601, or seconds or milliseconds since 1970.
Time time_of(const Json& json) {
  constexpr double most_seconds = 1e11;
  if (json.is_string() && json.get_ref<const std::string&>().find(':') != std::string::npos) {
    return text::date(json.get_ref<const std::string&>());
  }
  const double count = number_of(json);
  return time_from_seconds(count > most_seconds ? count / 1000 : count);
}

/// The latest value of one channel.
struct Feed {
  std::string topic;
  std::string field;
  std::string time_field;

  bool is_wanted = false;
  std::optional<double> value;
  /// Unknown for a message that was retained and has no time of its own.
  std::optional<Time> time;
  bool is_new = false;
  std::uint64_t dropped = 0;
  std::string fault;

  void take(const mqtt::Message& message) {
    if (message.payload.size() > longest_message) {
      refuse("it is beyond the limit of {} bytes", longest_message);
    }
    text::check_json_nesting(message.payload);
    const Json json = field.empty() ? Json() : Json::parse(message.payload, nullptr, false);
    if (json.is_discarded()) {
      refuse("it is no JSON");
    }
    const double next =
        field.empty() ? number_in(message.payload) : number_of(field_of(json, field));
    std::optional<Time> taken = message.is_retained ? std::nullopt : std::optional(now());
    taken = time_field.empty() ? taken : time_of(field_of(json, time_field));
    // What is retained comes again with each connection.
    if (message.is_retained && value && taken <= time && (time || taken)) {
      return;
    }
    if (!time_field.empty() && taken <= time && time <= now()) {
      refuse("it is repeated, or out of order");
    }
    value = next;
    time = taken;
    is_new = true;
    fault.clear();
  }
};

class Subscriber : public sdk::Device, private mqtt::Listener {
 public:
  explicit Subscriber(const sdk::DeviceConfig& config)
      : broker_(broker::read_broker(config)),
        timeout_(broker::read_duration(config, "timeout", 2)),
        lifetime_(std::chrono::ceil<Time::duration>(broker::read_duration(config, "stale", 60))) {}

  std::size_t add(const sdk::ChannelConfig& config) {
    Feed feed{config.text("topic"), config.text("field", ""), config.text("timeField", "")};
    if (!mqtt::is_topic(feed.topic)) {
      config.refuse("topic", "name one sensor's topic, without the wildcards + and #");
    }
    if (feed.field.empty() && !feed.time_field.empty()) {
      config.refuse("timeField", "it needs JSON, so name the field of the value too");
    }
    feeds_.push_back(std::move(feed));
    return feeds_.size() - 1;
  }

  void connect(std::span<const std::size_t> channels) override {
    std::unique_lock lock(mutex_);
    for (const std::size_t channel : channels) {
      feeds_[channel].is_wanted = true;
    }
    client_ = std::make_unique<mqtt::Client>(broker_, static_cast<mqtt::Listener&>(*this));
    changed_.wait_for(lock, timeout_, [&] {
      return !fault_.empty() || std::ranges::all_of(feeds_, [](const Feed& feed) {
        return feed.time || !feed.is_wanted;
      });
    });
  }

  void disconnect() noexcept override { client_.reset(); }

  sdk::Reading reading(std::size_t index) {
    const std::scoped_lock lock(mutex_);
    Feed& feed = feeds_[index];
    sdk::Reading reading{.value = feed.value.value_or(no_value),
                         .reason = doubt_about(feed),
                         .time = feed.time.value_or(Time()).time_since_epoch().count(),
                         .held = !std::exchange(feed.is_new, false),
                         .lifetime = lifetime_.count(),
                         .dropped = feed.dropped};
    if (!reading.reason.empty()) {
      reading.status = feed.value ? Status::stale : Status::missing;
      reading.reason +=
          feed.fault.empty() ? "" : " (the last message was dropped, as " + feed.fault + ")";
    } else if (text::is_scpi_absent(reading.value)) {
      reading.status = Status::missing;
      reading.reason = "it has no reading";
    } else if (text::is_scpi_overload(reading.value)) {
      reading.status = sdk::Status::overload;
      reading.reason = "it shows an overload";
    }
    return reading;
  }

 private:
  [[nodiscard]] std::string doubt_about(const Feed& feed) const {
    const std::string topic = text::quote(feed.topic);
    if (!fault_.empty()) {
      return fault_;
    }
    if (!feed.value) {
      return fmt::format("no value has come on {}; check the topic, or raise the timeout", topic);
    }
    if (!feed.time) {
      return fmt::format(
          "the value on {} was retained, so its age is not known; wait for the next, "
          "or name a timeField",
          topic);
    }
    return std::chrono::abs(now() - *feed.time) > lifetime_
               ? fmt::format(
                     "the value on {} is too old; check the sensor and its clock, or raise "
                     "the setting stale",
                     topic)
               : "";
  }

  void on_connect(mqtt::Link& link) override {
    const std::scoped_lock lock(mutex_);
    fault_.clear();
    for (const Feed& feed : feeds_) {
      if (feed.is_wanted) {
        link.subscribe(feed.topic);
      }
    }
  }

  void on_loss(const std::string& fault) override {
    const std::scoped_lock lock(mutex_);
    fault_ = fault;
    changed_.notify_all();
  }

  void on_message(mqtt::Link& /*link*/, const mqtt::Message& message) override {
    const std::scoped_lock lock(mutex_);
    for (Feed& feed : feeds_) {
      try {
        if (feed.topic == message.topic) {
          feed.take(message);
        }
      } catch (const std::exception& error) {
        ++feed.dropped;
        feed.fault = error.what();
      }
    }
    changed_.notify_all();
  }

  mqtt::Broker broker_;
  Clock::duration timeout_;
  Time::duration lifetime_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Feed> feeds_;
  std::string fault_;
  std::unique_ptr<mqtt::Client> client_;
};

}  // namespace
}  // namespace leafwise

extern "C" const leafwise_plugin* leafwise_plugin_entry() {
  using namespace leafwise;
  return sdk::plugin<IndexedSensor<Subscriber>, Subscriber>(
      {.name = "mqtt",
       .version = PLUGIN_VERSION,
       .description = "sensors that publish a number or JSON over MQTT",
       .on_plugin = broker::with_broker_settings(
           {{"stale", "the age at which a value is too old; 60 s by default"},
            {"timeout", "for the first values; 2 s by default"}}),
       .on_source = {
           {"topic", "where the sensor publishes", true},
           {"field", "in JSON, such as climate.temperature; by default the payload is the number"},
           {"timeField",
            "in JSON, the time of the reading; by default it is that of its arrival"}}});
}
