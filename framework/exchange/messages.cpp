#include "framework/exchange/messages.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/lists.hpp"
#include "common/mqtt/broker.hpp"
#include "common/text/json.hpp"
#include "common/text/refusal.hpp"

namespace leafwise::exchange {
namespace {

using text::array_of;
using text::Json;
/// One that keeps no order is quicker to look into, and copies nothing as it grows.
using Parsed = nlohmann::json;

constexpr int format = 1;
constexpr double longest_lifetime = 1e7;
constexpr auto& statuses = detail::status_names;
constexpr auto& distributions = detail::distribution_names;
constexpr std::array persistences{"unknown", "same", "new"};
constexpr std::array kinds{"", "point", "difference"};

template <class Names, class Value>
const char* name_in(const Names& names, Value value) {
  return names.at(static_cast<std::size_t>(value));
}

void require(bool holds, const char* key) {
  if (!holds) {
    refuse("the message has no sound \"{}\"", key);
  }
}

template <class Value, class Names>
Value named(const Parsed& json, const char* key, const Names& names) {
  const auto found = std::ranges::find(names, json.at(key).get_ref<const std::string&>());
  require(found != names.end(), key);
  return static_cast<Value>(found - names.begin());
}

double number_or(const Parsed& json, const char* key, double absent) {
  const Parsed& value = json.at(key);
  require(value.is_null() || value.is_number(), key);
  return value.is_null() ? absent : value.get<double>();
}

double number_within(const Parsed& json, const char* key, double least, double most) {
  const double value = number_or(json, key, no_value);
  require(value >= least && value <= most, key);
  return value;
}

std::uint64_t count(const Parsed& json, const char* key) {
  require(json.at(key).is_number_unsigned(), key);
  return json.at(key);
}

std::string word(const Parsed& json, const char* key) {
  std::string text = json.at(key);
  require(!text.empty(), key);
  return text;
}

const Parsed::array_t& list(const Parsed& json, const char* key) {
  return json.at(key).get_ref<const Parsed::array_t&>();
}

template <class Read>
auto parse(std::string_view payload, const Read& read) {
  if (payload.size() > longest_message) {
    refuse("the message is beyond the limit of {} bytes", longest_message);
  }
  text::check_json_nesting(payload);
  try {
    const Parsed json = Parsed::parse(payload);
    if (count(json, "format") != format) {
      refuse("the message has a later format; upgrade this host");
    }
    return read(json);
  } catch (const Parsed::exception&) {
    refuse("the message is malformed");
  }
}

Json origin_json(const Origin& origin) {
  return {{"ncap", origin.host},
          {"name", origin.result},
          {"run", origin.run},
          {"sample", origin.sample}};
}

Origin read_origin(const Parsed& json) {
  return {word(json, "ncap"), word(json, "name"), word(json, "run"), count(json, "sample")};
}

Json description_json(const Description& leaf) {
  const auto partner_json = [](const Partner& partner) {
    return Json{{"identity", partner.identity},
                {"r", partner.r},
                {"persistence", name_in(persistences, partner.persistence)}};
  };
  return {{"identity", leaf.identity},
          {"label", leaf.label},
          {"distribution", name_in(distributions, leaf.distribution)},
          {"dof", leaf.dof},
          {"bound", leaf.bound},
          {"persistence", name_in(persistences, leaf.persistence)},
          {"ensemble", leaf.ensemble},
          {"correlations", array_of(leaf.correlations, partner_json)},
          {"copy_of", leaf.copy_of},
          {"archived", leaf.archived}};
}

Description read_description(const Parsed& json) {
  Description leaf{word(json, "identity"),
                   word(json, "label"),
                   named<Distribution>(json, "distribution", distributions),
                   number_or(json, "dof", infinite_dof),
                   number_within(json, "bound", 1e-9, 1e9),
                   named<Persistence>(json, "persistence", persistences),
                   json.at("ensemble"),
                   {},
                   json.at("copy_of"),
                   json.at("archived")};
  require(leaf.dof >= 1, "dof");
  for (const Parsed& partner : list(json, "correlations")) {
    leaf.correlations.push_back({word(partner, "identity"), number_within(partner, "r", -1, 1),
                                 named<Persistence>(partner, "persistence", persistences)});
  }
  return leaf;
}

Component read_component(const Parsed& json) {
  return {word(json, "identity"), json.at("reading"),
          number_within(json, "component", -1e300, 1e300)};
}

Result read_figures(const Parsed& json) {
  Result result{.name = word(json, "name"),
                .unit = json.at("unit"),
                .status = named<Status>(json, "status", statuses),
                .reason = json.value("reason", ""),
                .value = number_or(json, "value", no_value),
                .u = number_or(json, "u", no_value)};
  require(result.status >= Status::overload || std::isfinite(result.value), "value");
  require(result.status >= Status::overload || result.u >= 0, "u");
  for (const Parsed& warning : list(json, "warnings")) {
    result.warnings.push_back({word(warning, "code"), warning.at("message")});
  }
  return result;
}

std::string topic(std::string_view ncap, const std::string& rest) {
  return "leafwise/" + mqtt::topic_level(ncap) + rest;
}

}  // namespace

std::string presence_topic(std::string_view ncap) {
  return topic(ncap, "/status");
}

std::string result_topic(std::string_view ncap, std::string_view result) {
  return topic(ncap, "/results/" + mqtt::topic_level(result));
}

std::string leaves_topic(std::string_view ncap, std::string_view result) {
  return topic(ncap, "/leaves/" + mqtt::topic_level(result));
}

std::string write(const Presence& presence) {
  return text::dump_in_one_line({{"format", format},
                                 {"online", presence.is_online},
                                 {"run", presence.run},
                                 {"twin", presence.has_twin}});
}

std::string write(const Leaves& leaves) {
  return text::dump_in_one_line({{"format", format},
                                 {"version", leaves.version},
                                 {"leaves", array_of(leaves.leaves, description_json)}});
}

std::string write(const ResultMessage& message) {
  const Result& result = message.result;
  Json json = Json::object();
  json.get_ref<Json::object_t&>().reserve(32);
  json["format"] = format;
  json["ncap"] = message.origin.host;
  json["name"] = message.origin.result;
  json["time"] = text::iso_time(message.time);
  json["status"] = name_in(statuses, result.status);
  json["value"] = result.value;
  json["unit"] = result.unit;
  json["u"] = result.u;
  json["dof"] = result.dof;
  json["k"] = result.k;
  json["probability"] = result.probability;
  json["expanded"] = result.expanded;
  json["worst_case"] = result.worst_case;
  if (!std::isnan(result.u_conservative)) {
    json["u_conservative"] = result.u_conservative;
  }
  for (const auto& [key, words] :
       {std::pair<const char*, std::string_view>("reason", result.reason),
        {"kind", name_in(kinds, message.kind)},
        {"decision", message.decision},
        {"blocked_by", message.blocked_by}}) {
    if (!words.empty()) {
      json[key] = words;
    }
  }
  json["warnings"] = array_of(result.warnings, [](const Warning& warning) {
    return Json{{"code", warning.code}, {"message", warning.message}};
  });
  json["run"] = message.origin.run;
  json["sample"] = message.origin.sample;
  json["renewed"] = message.renewed;
  json["period"] = message.period;
  json["lifetime"] = message.lifetime;
  json["leaves"] = message.leaves;
  json["components"] = array_of(message.components, [](const Component& component) {
    return Json{{"identity", component.identity},
                {"reading", component.reading},
                {"component", component.value}};
  });
  json["channels"] = message.channels;
  json["inputs"] = array_of(message.inputs, origin_json);
  return text::dump_in_one_line(json);
}

Presence read_presence(std::string_view payload) {
  return parse(payload, [](const Parsed& json) {
    return Presence{json.at("online"), word(json, "run"), json.at("twin")};
  });
}

Leaves read_leaves(std::string_view payload) {
  return parse(payload, [](const Parsed& json) {
    return Leaves{word(json, "version"), transformed(list(json, "leaves"), read_description)};
  });
}

ResultMessage read_result(std::string_view payload) {
  return parse(payload, [](const Parsed& json) {
    using Kind = ResultMessage::Kind;
    return ResultMessage{
        .origin = read_origin(json),
        .time = text::date(word(json, "time")),
        .renewed = count(json, "renewed"),
        .period = number_within(json, "period", 0, longest_lifetime),
        .lifetime = number_within(json, "lifetime", 1e-6, longest_lifetime),
        .result = read_figures(json),
        .kind = json.contains("kind") ? named<Kind>(json, "kind", kinds) : Kind::unstated,
        .leaves = word(json, "leaves"),
        .components = transformed(list(json, "components"), read_component),
        .channels = json.at("channels"),
        .inputs = transformed(list(json, "inputs"), read_origin)};
  });
}

}  // namespace leafwise::exchange
