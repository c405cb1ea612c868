#include "ncap/daemon/record/export.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "common/text/csv.hpp"
#include "common/text/json.hpp"
#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "ncap/output/figures.hpp"
#include "ncap/output/json.hpp"
#include "ncap/output/text.hpp"

namespace leafwise::ncap {
namespace {

using text::Json;

std::string codes_of(const std::vector<Warning>& warnings) {
  return text::join(transformed(warnings, &Warning::code), " ");
}

std::string decision_of(const Outcome& outcome) {
  return outcome.conformity ? std::string(to_string(outcome.conformity->decision)) : "";
}

std::string time_taken(const host::Reading& reading) {
  return reading.time ? text::iso_time(*reading.time) : "";
}

text::Row device_row(const Json& device) {
  const Json& plugin = device.at("plugin");
  const auto word = [](const Json& json, const char* key) {
    return json.at(key).get<std::string>();
  };
  return {word(device, "name"),
          std::string(text::trim(word(device, "manufacturer") + " " + word(device, "model"))),
          word(device, "serial"),
          plugin.is_null() ? ""
                           : fmt::format("{} {} (build {})", word(plugin, "name"),
                                         word(plugin, "version"), word(plugin, "digest")),
          word(device, "file")};
}

}  // namespace

Json past_json(Time time, const Outcome& outcome) {
  Json json = result_json(time, outcome);
  json.erase("budget");
  return json;
}

Json past_json(const PastReading& past) {
  const host::Reading& reading = past.reading;
  Json components = Json::array();
  for (std::size_t i = 0; i < std::min(past.labels.size(), reading.components.size()); ++i) {
    components.push_back({{"label", past.labels[i]}, {"component", reading.components[i]}});
  }
  Json json{{"time", text::iso_time(past.sample)},
            {"name", past.name},
            {"status", to_string(reading.status)},
            {"value", reading.value},
            {"unit", past.unit},
            {"range", reading.range},
            {"taken", reading.time ? Json(time_taken(reading)) : Json()},
            {"held", reading.held},
            {"components", components},
            {"warnings", warnings_json(reading.warnings)}};
  if (reading.status != Status::good) {
    json["reason"] = reading.reason;
  }
  return json;
}

Json past_json(const PastConfiguration& configuration) {
  return {{"since", text::iso_time(configuration.since)},
          {"rig", Json::parse(configuration.rig)},
          {"devices", text::array_of(configuration.devices,
                                     [](const std::string& json) { return Json::parse(json); })}};
}

Json past_json(const Explanation& explanation) {
  Json json = report_json(explanation.report);
  for (std::size_t i = 0; i < explanation.report.outcomes.size(); ++i) {
    const Outcome& outcome = explanation.report.outcomes[i];
    Json& result = json["results"][i];
    result["expression"] = outcome.measurand->expression.text();
    result["leaves"] = text::array_of(outcome.components, [](const Component& component) {
      return Json{{"label", component.leaf->label}, {"identity", component.leaf->identity.text()}};
    });
    result["correlated_leaves"] = text::array_of(outcome.correlated_leaves, [](const auto& pair) {
      const auto& [a, b, r] = pair;
      return Json{{"between", a}, {"and", b}, {"r", r}};
    });
  }
  json["readings"] =
      text::array_of(explanation.readings, [](const PastReading& past) { return past_json(past); });
  json["configuration"] = past_json(explanation.configuration);
  return json;
}

text::Row past_row(Time time, const Outcome& outcome) {
  const Result& result = outcome.result;
  return {text::iso_time(time),
          result.name,
          result.text,
          result.text.empty() ? "" : text::with_unit(figure(result.expanded), result.unit),
          std::string(to_string(result.status)),
          join_stated({decision_of(outcome), codes_of(result.warnings), result.reason}, "; ")};
}

text::Row past_row(const PastReading& past) {
  const host::Reading& reading = past.reading;
  return {
      text::iso_time(past.sample),
      past.name,
      std::isnan(reading.value) ? "" : text::with_unit(text::show(reading.value), past.unit),
      time_taken(reading),
      std::string(to_string(reading.status)),
      join_stated({reading.held ? "held" : "", codes_of(reading.warnings), reading.reason}, "; ")};
}

std::string past_csv(Time time, const Outcome& outcome) {
  const Result& result = outcome.result;
  return text::csv_line(text::iso_time(time), result.name, to_string(result.status), result.value,
                        result.unit, result.u, result.dof, result.k, result.expanded,
                        result.worst_case, decision_of(outcome),
                        text::join(transformed(outcome.channels, &ServingChannel::name), " "),
                        codes_of(result.warnings), result.reason);
}

std::string past_csv(const PastReading& past) {
  const host::Reading& reading = past.reading;
  return text::csv_line(text::iso_time(past.sample), past.name, to_string(reading.status),
                        reading.value, past.unit, reading.range, time_taken(reading),
                        reading.held ? "1" : "0", codes_of(reading.warnings), reading.reason);
}

std::string to_text(const PastConfiguration& configuration) {
  const Json json = past_json(configuration);
  std::vector<text::Row> rows{{"Device", "Model", "Serial", "Plugin", "File"}};
  for (const Json& device : json.at("devices")) {
    rows.push_back(device_row(device));
  }
  return text::printable(fmt::format("Rig {} as it was from {}, under Leafwise {}",
                                     json.at("rig").at("name").get<std::string>(),
                                     text::iso_time(configuration.since),
                                     json.at("rig").at("leafwise").get<std::string>())) +
         "\n" + (rows.size() > 1 ? text::table(rows, "lllll") : "  It had no device.\n");
}

std::string to_text(const Explanation& explanation) {
  std::string page = to_text(explanation.report) + "\nModel\n";
  std::set<std::string> served;
  bool lacks_channels = false;
  for (const Outcome& outcome : explanation.report.outcomes) {
    page += text::printable(
                fmt::format("  {} = {}", outcome.result.name,
                            text::join(text::words(outcome.measurand->expression.text()), " "))) +
            "\n";
    for (const ServingChannel& channel : outcome.channels) {
      served.insert(channel.name);
    }
    lacks_channels = lacks_channels || outcome.result.status != Status::good;
  }
  std::vector<text::Row> rows{reading_headings};
  for (const PastReading& past : explanation.readings) {
    if (lacks_channels || served.contains(past.name)) {
      rows.push_back(past_row(past));
    }
  }
  for (text::Row& row : rows) {
    row.erase(row.begin());
  }
  return page + (rows.size() > 1 ? "\nReadings\n" + text::table(rows, "lrlll") : "") + "\n" +
         to_text(explanation.configuration);
}

}  // namespace leafwise::ncap
