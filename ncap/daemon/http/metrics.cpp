#include "ncap/daemon/http/metrics.hpp"

#include <algorithm>
#include <cmath>

#include "common/text/encoding.hpp"
#include "common/text/words.hpp"

namespace leafwise::ncap::http {
namespace {

class Page {
 public:
  /// Begins a family. It is a counter if its name says so.
  void family(const std::string& name, const char* help) {
    name_ = "leafwise_" + name;
    text_ += fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name_, help,
                         name.ends_with("_total") ? "counter" : "gauge");
  }

  template <class Number>
  void add(const Pairs& labels, Number number) {
    std::vector<std::string> pairs;
    for (const auto& [name, value] : labels) {
      // A name that came from a file's name need not be UTF-8.
      std::string escaped = text::replace_all(text::decode(value), "\\", "\\\\");
      escaped = text::replace_all(text::replace_all(escaped, "\"", "\\\""), "\n", "\\n");
      pairs.push_back(fmt::format("{}=\"{}\"", name, escaped));
    }
    const auto value = static_cast<double>(number);
    text_ +=
        fmt::format("{}{} {}\n", name_, pairs.empty() ? "" : "{" + text::join(pairs, ",") + "}",
                    std::isfinite(value) ? fmt::format("{}", value) : "NaN");
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string name_;
  std::string text_;
};

double seconds(Time time) {
  return std::chrono::duration<double>(time.time_since_epoch()).count();
}

void add_results(const Report& report, Page& page) {
  const auto figure = [&](const char* name, const char* help, double Result::*member) {
    page.family(name, help);
    for (const Outcome& outcome : report.outcomes) {
      const Result& result = outcome.result;
      page.add({{"name", result.name}, {"unit", result.unit}},
               result.status == Status::good ? result.*member : no_value);
    }
  };
  figure("result_value", "The result in its unit, or NaN unless it is good.", &Result::value);
  figure("result_standard_uncertainty", "Its u.", &Result::u);
  figure("result_expanded_uncertainty", "Its U.", &Result::expanded);
  page.family("result_status", "1 for the result's status, and 0 for the others.");
  for (const Outcome& outcome : report.outcomes) {
    for (int i = 0; i <= static_cast<int>(Status::invalid); ++i) {
      const auto status = static_cast<Status>(i);
      page.add({{"name", outcome.result.name}, {"status", std::string(to_string(status))}},
               outcome.result.status == status);
    }
  }
  page.family("result_warnings", "How many warnings the result has.");
  for (const Outcome& outcome : report.outcomes) {
    page.add({{"name", outcome.result.name}}, outcome.result.warnings.size());
  }
  page.family("result_conformance_probability", "That the measurand is within its limits.");
  for (const Outcome& outcome : report.outcomes) {
    if (outcome.conformity) {
      page.add({{"name", outcome.result.name}}, outcome.conformity->probability);
    }
  }
}

void add_devices(const PublishedSample& sample, Page& page) {
  const auto& devices = sample.configuration->devices;
  page.family("device_up", "0 if any of the device's channels in use has failed.");
  for (std::size_t i = 0; i < devices.size(); ++i) {
    const teds::Device& device = *devices[i].version->device;
    page.add({{"device", device.name}, {"serial", device.serial}, {"plugin", device.plugin}},
             !health_of(sample, i).is_faulty());
  }
  page.family("device_restarts_total", "How often its plugin's process was started again.");
  for (std::size_t i = 0; i < devices.size(); ++i) {
    page.add({{"device", devices[i].version->device->name}}, sample.instruments[i].restarts);
  }
  page.family("channel_dropped_messages_total",
              "Malformed, repeated or out of order, where any were.");
  for (ChannelId id = 0; id < sample.readings.size(); ++id) {
    if (const std::uint64_t dropped = sample.readings[id].dropped; dropped > 0) {
      const Offer& offer = sample.configuration->roles.offers()[id];
      page.add({{"device", offer.device->name}, {"channel", offer.channel->name}}, dropped);
    }
  }
  page.family("calibration_expiry_timestamp_seconds", "When the channel's calibration runs out.");
  for (const Offer& offer : sample.configuration->roles.offers()) {
    const auto& calibration = offer.channel->calibration;
    if (const auto expiry = calibration ? calibration->expiry() : std::nullopt) {
      page.add({{"device", offer.device->name}, {"channel", offer.channel->name}},
               seconds(*expiry));
    }
  }
}

}  // namespace

std::string metrics(const View& view) {
  const PublishedSample& sample = *view.sample;
  Page page;
  const auto single = [&](const char* name, const char* help, auto number) {
    page.family(name, help);
    page.add({}, number);
  };
  page.family("info", "The rig, and the version of Leafwise.");
  page.add({{"rig", sample.report.rig}, {"version", LEAFWISE_VERSION}}, 1);
  single("samples_total", "Samples taken.", sample.number);
  single("samples_skipped_total", "Samples left out for lack of time.", sample.skipped);
  single("sample_timestamp_seconds", "The time of the last sample.", seconds(sample.report.time));
  single("configurations_total", "Configurations taken into use.", sample.configuration->number);
  page.family("diagnostics", "What is wrong with the files.");
  for (const Severity severity : {Severity::error, Severity::warning}) {
    page.add({{"severity", std::string(to_string(severity))}},
             std::ranges::count(view.findings->diagnostics, severity, &Diagnostic::severity));
  }
  if (view.record) {
    const RecordState& state = view.record_state;
    single("record_up", "0 while the record cannot be written.", state.fault.empty());
    single("record_waiting_samples", "Samples that are not yet in the record.", state.waiting);
    single("record_dropped_samples_total", "Samples that never reached it.", state.dropped);
  }
  if (const auto& uplink = view.uplink) {
    single("mqtt_up", "0 while there is no connection to the broker.", uplink->is_connected);
    single("mqtt_waiting_results", "Results that the broker has not acknowledged.",
           uplink->waiting);
    single("mqtt_delivered_results_total", "Results that it has.", uplink->delivered);
    single("mqtt_dropped_results_total", "Results that never reached it.", uplink->dropped);
    single("mqtt_rejected_messages_total", "Malformed messages to this host.", uplink->rejected);
  }
  add_results(sample.report, page);
  add_devices(sample, page);
  return page.text();
}

}  // namespace leafwise::ncap::http
