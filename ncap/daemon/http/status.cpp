#include "ncap/daemon/http/status.hpp"

#include <algorithm>
#include <set>

#include "common/text/json.hpp"
#include "common/text/words.hpp"
#include "ncap/output/outline.hpp"

namespace leafwise::ncap::http {
namespace {

using text::array_of;
using text::Json;

Json date_json(std::optional<Time> date) {
  return date ? Json(text::iso_date(*date)) : Json();
}

Json calibration_json(const teds::Channel& channel, Time time) {
  const auto& calibration = channel.calibration;
  if (!calibration) {
    return {};
  }
  return {{"date", date_json(calibration->date)},
          {"due", date_json(calibration->due)},
          {"certificate", calibration->certificate},
          {"expired", time >= calibration->expiry().value_or(Time::max())}};
}

Json channel_json(const PublishedSample& sample, ChannelId id,
                  const std::set<std::string>& serving) {
  const Offer& offer = sample.configuration->roles.offers()[id];
  const teds::Channel& channel = *offer.channel;
  const auto& [value, status] = sample.values[id];
  const host::Reading& reading = sample.readings[id];
  Json json{{"name", channel.name},
            {"role", channel.role},
            {"priority", channel.priority},
            {"serving", serving.contains(offer.name())},
            {"status", offer.is_needed ? Json(to_string(status)) : Json()},
            {"value", value},
            {"unit", channel.unit.name},
            {"reading", nullptr},
            {"dropped", reading.dropped},
            {"calibration", calibration_json(channel, sample.report.time)}};
  if (reading.time) {
    json["reading"] = {{"time", text::iso_time(*reading.time)},
                       {"status", to_string(reading.status)},
                       {"value", reading.status < Status::overload ? reading.value : no_value},
                       {"unit", channel.raw_unit.name}};
  }
  return json;
}

Json device_json(const teds::Device& device, const std::string& file, std::string_view health,
                 const std::string& reason) {
  Json json{{"name", device.name},
            {"file", file},
            {"manufacturer", device.manufacturer},
            {"model", device.model},
            {"serial", device.serial},
            {"health", health},
            {"plugin", nullptr},
            {"tim_id", nullptr},
            {"channels", Json::array()}};
  if (!reason.empty()) {
    json["reason"] = reason;
  }
  return json;
}

}  // namespace

Json devices_json(const View& view) {
  const PublishedSample& sample = *view.sample;
  std::set<std::string> serving;
  for (const Outcome& outcome : sample.report.outcomes) {
    for (const ServingChannel& channel : outcome.channels) {
      if (outcome.result.status < Status::overload) {
        serving.insert(channel.name);
      }
    }
  }
  Json list = Json::array();
  for (std::size_t i = 0; i < sample.configuration->devices.size(); ++i) {
    const auto& [version, first, read, tim_id] = sample.configuration->devices[i];
    const teds::Device& device = *version->device;
    const Health health = health_of(sample, i);
    Json json = device_json(device, device.place.file, to_string(health.level), health.reason);
    json["tim_id"] = tim_id;
    if (const auto& plugin = version->plugin) {
      const InstrumentState& state = sample.instruments[i];
      json["plugin"] = {{"name", device.plugin},
                        {"version", plugin->info.version},
                        {"digest", plugin->digest},
                        {"process", state.process != 0 ? Json(state.process) : Json()},
                        {"restarts", state.restarts}};
    }
    for (ChannelId id = first; id < first + device.channels.size(); ++id) {
      json["channels"].push_back(channel_json(sample, id, serving));
    }
    list.push_back(std::move(json));
  }
  for (const auto& [file, device, reason] : view.findings->waiting) {
    if (!sample.configuration->selection.devices.contains(file)) {
      list.push_back(device_json(*device, file, reason.empty() ? "starting" : "refused", reason));
    }
  }
  return {{"configuration", sample.configuration->number}, {"devices", std::move(list)}};
}

Json diagnostics_json(const View& view) {
  Json list = Json::array();
  const auto add = [&](const Diagnostic& diagnostic) {
    const Place& place = diagnostic.place;
    list.push_back({{"file", place.file},
                    {"line", place.line > 0 ? Json(place.line) : Json()},
                    {"severity", to_string(diagnostic.severity)},
                    {"message", diagnostic.message},
                    {"text", to_string(diagnostic)}});
  };
  if (!view.record_state.fault.empty()) {
    const Place place{view.record.value_or("memory")};
    add({Severity::error, place, view.record_state.fault});
  }
  if (!view.record_state.retention_fault.empty()) {
    add({Severity::warning, Place{view.record.value_or("")}, view.record_state.retention_fault});
  }
  if (const auto& uplink = view.uplink) {
    const Place place{uplink->broker};
    for (const std::string& fault : uplink->faults()) {
      add({Severity::error, place, fault});
    }
    if (uplink->dropped > 0) {
      add({Severity::warning, place,
           text::count(uplink->dropped, "result") +
               " never reached the broker; if it was away, raise the setting \"queue\""});
    }
  }
  std::ranges::for_each(view.findings->diagnostics, add);
  return {{"diagnostics", std::move(list)}};
}

Json tree_json(const Configuration& configuration) {
  const TreeOutline tree = outline_tree(configuration, configuration.assembly);
  const auto node_json = [](const Branch& branch) {
    return Json{{"kind", to_string(branch.kind)},
                {"name", branch.name},
                {"text", branch.text},
                {"shared", branch.is_shared},
                {"children", branch.children}};
  };
  return {{"rig", configuration.rig.name},
          {"configuration", configuration.number},
          {"results", tree.results},
          {"nodes", array_of(tree.branches, node_json)}};
}

Json health_json(const View& view) {
  const PublishedSample& sample = *view.sample;
  const RecordState& record = view.record_state;
  std::vector<std::string> problems;
  if (!record.fault.empty()) {
    problems.push_back(record.fault);
  }
  if (Clock::now() - view.published > (3 * view.timing.period) + view.timing.timeout) {
    problems.push_back("there has been no sample since " + text::iso_time(sample.report.time));
  }
  const bool is_failing = !problems.empty();

  const auto count = [&](std::ptrdiff_t number, const char* noun, const char* what) {
    if (number > 0) {
      problems.push_back(text::count(number, noun) + what);
    }
  };
  count(std::ranges::count_if(sample.report.outcomes,
                              [](const Outcome& one) { return one.result.status != Status::good; }),
        "result", " not good");
  std::ptrdiff_t faulty = 0;
  for (std::size_t i = 0; i < sample.instruments.size(); ++i) {
    faulty += health_of(sample, i).is_faulty() ? 1 : 0;
  }
  count(faulty, "device", " faulty");
  count(std::ranges::count(view.findings->diagnostics, Severity::error, &Diagnostic::severity),
        "error", " in the files");

  Json mqtt;
  if (const auto& uplink = view.uplink) {
    std::ranges::copy(uplink->faults(), std::back_inserter(problems));
    mqtt = {{"broker", uplink->broker},   {"connected", uplink->is_connected},
            {"waiting", uplink->waiting}, {"delivered", uplink->delivered},
            {"dropped", uplink->dropped}, {"rejected", uplink->rejected}};
  }

  const char* status = problems.empty() ? "ok" : "degraded";
  return {{"status", is_failing ? "failing" : status},
          {"problems", problems},
          {"version", LEAFWISE_VERSION},
          {"period", std::chrono::duration<double>(view.timing.period).count()},
          {"configuration", sample.configuration->number},
          {"record", view.record ? Json{{"writing", record.fault.empty()},
                                        {"waiting", record.waiting},
                                        {"dropped", record.dropped}}
                                 : Json()},
          {"mqtt", mqtt}};
}

}  // namespace leafwise::ncap::http
