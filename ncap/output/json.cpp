#include "ncap/output/json.hpp"

#include <cmath>

#include "common/text/json.hpp"
#include "common/text/words.hpp"
#include "ncap/output/figures.hpp"

namespace leafwise::ncap {
namespace {

using text::array_of;
using text::Json;

Json interval_json(const Interval& interval) {
  return std::isnan(interval.low) ? Json() : Json::array({interval.low, interval.high});
}

Json monte_carlo_json(const MonteCarloRun& run) {
  Json json{{"trials", run.trials},
            {"failed", run.failed},
            {"seed", run.seed},
            {"mean", run.mean},
            {"u", run.u},
            {"probability", run.probability},
            {"symmetric", interval_json(run.symmetric)},
            {"shortest", interval_json(run.shortest)},
            {"validates", run.validates ? Json(*run.validates) : Json()}};
  if (run.stable) {
    json["stable"] = *run.stable;
  }
  return json;
}

Json status_json(const Result& result) {
  Json json{{"name", result.name}, {"status", to_string(result.status)}};
  if (result.status != Status::good) {
    json["reason"] = result.reason;
  }
  return json;
}

Json options_json(const std::vector<Option>& options, const char* key) {
  return array_of(options, [&](const Option& option) {
    return Json{{key, option.change}, {"u", option.u}, {"worst_case", option.worst_case}};
  });
}

Json outcome_json(const Outcome& outcome) {
  const Result& result = outcome.result;
  Json json = status_json(result);
  json.update({{"value", result.value},
               {"unit", result.unit},
               {"u", result.u},
               {"u_relative", result.u / std::abs(result.value)},
               {"dof", result.dof},
               {"k", result.k},
               {"probability", result.probability},
               {"expanded", result.expanded},
               {"worst_case", result.worst_case},
               {"text", result.text.empty() ? Json() : Json(result.text)}});
  if (!std::isnan(result.u_conservative)) {
    json["u_conservative"] = result.u_conservative;
  }
  json["budget"] = array_of(result.budget, [](const BudgetEntry& entry) {
    return Json{{"label", entry.label},
                {"component", entry.component},
                {"share", entry.share},
                {"distribution", to_string(entry.distribution)},
                {"dof", entry.dof}};
  });
  json["warnings"] = warnings_json(result.warnings);
  json["channels"] = channels_json(outcome.channels);
  if (const auto& conformity = outcome.conformity) {
    json["conformity"] = {{"probability", conformity->probability},
                          {"capability", conformity->capability},
                          {"decision", to_string(conformity->decision)}};
    if (!conformity->reason.empty()) {
      json["conformity"]["reason"] = conformity->reason;
    }
    if (const auto accepted = accepted_codes(outcome); !accepted.empty()) {
      json["conformity"]["accepted"] = accepted;
    }
  }
  if (outcome.monte_carlo) {
    json["monte_carlo"] = monte_carlo_json(*outcome.monte_carlo);
  }
  return json;
}

Json correlations_json(const Report& report, const std::vector<CorrelatedPair>& pairs) {
  return array_of(pairs, [&](const CorrelatedPair& pair) {
    return Json{{"between", report.outcomes[pair.i].result.name},
                {"and", report.outcomes[pair.j].result.name},
                {"r", pair.r}};
  });
}

/// As it stands inside a document, after that much indentation.
std::string nested(const Json& json, const std::string& indentation) {
  std::string dumped = text::dump(json);
  dumped.pop_back();
  return text::replace_all(std::move(dumped), "\n", "\n" + indentation);
}

}  // namespace

Json warnings_json(const std::vector<Warning>& warnings) {
  return array_of(warnings, [](const Warning& warning) {
    return Json{{"code", warning.code}, {"message", warning.message}};
  });
}

Json channels_json(const std::vector<ServingChannel>& channels) {
  return array_of(channels, [](const ServingChannel& channel) {
    return Json{{"name", channel.name}, {"identity", channel.identity}};
  });
}

Json result_json(Time time, const Outcome& outcome) {
  Json json{{"time", text::iso_time(time)}};
  json.update(outcome_json(outcome));
  return json;
}

Json report_json(const Report& report) {
  Json json{{"rig", report.rig}, {"time", text::iso_time(report.time)}, {"results", nullptr}};
  // The small keys first: adding one to an ordered object may copy what is in it.
  if (report.correlations) {
    json["correlations"] = correlations_json(report, *report.correlations);
  }
  json["results"] = array_of(report.outcomes, outcome_json);
  return json;
}

ReportFormat json_format() {
  return {
      .opening =
          [](const Report& report) {
            return fmt::format("{{\n  \"rig\": {},\n  \"time\": \"{}\",\n  \"results\": [",
                               nested(report.rig, ""), text::iso_time(report.time));
          },
      .result =
          [](const Outcome& outcome) { return "\n    " + nested(outcome_json(outcome), "    "); },
      .separator = ",",
      .closing =
          [](const Report& report) {
            const auto& pairs = report.correlations;
            return fmt::format(
                "\n  ]{}\n}}\n",
                pairs ? ",\n  \"correlations\": " + nested(correlations_json(report, *pairs), "  ")
                      : "");
          }};
}

std::string to_json(const std::vector<Advice>& advice) {
  const Json results = array_of(advice, [](const Advice& one) {
    Json json = status_json(one.result);
    json.update({{"unit", one.result.unit},
                 {"u", one.result.u},
                 {"worst_case", one.result.worst_case},
                 {"warnings", warnings_json(one.result.warnings)},
                 {"options", options_json(one.options, "change")},
                 {"leaves", options_json(one.leaves, "label")}});
    return json;
  });
  return text::dump({{"results", results}});
}

std::string to_json(const PairedRuns& runs) {
  return text::dump({{"n", runs.count},
                     {"r", runs.r},
                     {"r_interval", interval_json(runs.r_interval)},
                     {"ratio", runs.ratio},
                     {"u", runs.u},
                     {"dof", runs.count - 1},
                     {"correlation", correlation_element(runs)},
                     {"note", scatter_caution},
                     {"warnings", warnings_json(runs.warnings)}});
}

std::string to_json(const std::vector<host::PluginInfo>& plugins) {
  const auto setting_json = [](const host::SettingInfo& setting) {
    return Json{{"element", setting.on_source ? "Source" : "Plugin"},
                {"name", setting.name},
                {"required", setting.required},
                {"description", setting.description}};
  };
  const Json list = array_of(plugins, [&](const host::PluginInfo& plugin) {
    return Json{{"name", plugin.name},
                {"version", plugin.version},
                {"description", plugin.description},
                {"path", plugin.path.string()},
                {"settings", array_of(plugin.settings, setting_json)}};
  });
  return text::dump({{"plugins", list}});
}

}  // namespace leafwise::ncap
