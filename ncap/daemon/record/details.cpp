#include "ncap/daemon/record/details.hpp"

#include <algorithm>
#include <cmath>

#include "common/text/json.hpp"
#include "common/text/number.hpp"
#include "framework/gum/concise.hpp"
#include "framework/gum/warning_codes.hpp"
#include "ncap/output/json.hpp"

namespace leafwise::ncap {
namespace {

using text::array_of;
using text::Json;

std::optional<double> optional_number(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(json.get<double>());
}

Distribution distribution_named(const std::string& name) {
  for (const auto one :
       {Distribution::rectangular, Distribution::triangular, Distribution::arcsine}) {
    if (to_string(one) == name) {
      return one;
    }
  }
  return Distribution::normal;
}

/// None where the result has no budget.
std::span<const Component> listed(const Outcome& outcome) {
  return std::span(outcome.components).first(outcome.result.budget.size());
}

}  // namespace

std::string outline_of(const Outcome& outcome) {
  const auto leaf_json = [](const Component& component) {
    const Leaf& leaf = *component.leaf;
    return Json{{"label", leaf.label},
                {"identity", lasting_identity(leaf).text()},
                {"distribution", to_string(leaf.distribution)},
                {"dof", leaf.dof}};
  };
  const auto pair_json = [](const auto& pair) {
    return Json::array({std::get<0>(pair), std::get<1>(pair)});
  };
  const teds::Measurand& measurand = *outcome.measurand;
  return text::dump_in_one_line({{"unit", outcome.result.unit},
                                 {"expression", measurand.expression.text()},
                                 {"lower", measurand.tolerance.lower.value_or(no_value)},
                                 {"upper", measurand.tolerance.upper.value_or(no_value)},
                                 {"accept", warning_code::codes_in(measurand.tolerance.accepted)},
                                 {"leaves", array_of(listed(outcome), leaf_json)},
                                 {"correlated", array_of(outcome.correlated_leaves, pair_json)},
                                 {"channels", channels_json(outcome.channels)}});
}

bool have_one_outline(const Outcome& a, const Outcome& b) {
  const auto same_leaf = [](const Component& x, const Component& y) {
    const auto facts = [](const Leaf& leaf) {
      return std::tuple(std::string_view(leaf.label), lasting_identity(leaf), leaf.distribution,
                        leaf.dof);
    };
    return x.leaf == y.leaf || facts(*x.leaf) == facts(*y.leaf);
  };
  const auto same_pair = [](const auto& x, const auto& y) {
    return std::get<0>(x) == std::get<0>(y) && std::get<1>(x) == std::get<1>(y);
  };
  return a.channels == b.channels && std::ranges::equal(listed(a), listed(b), same_leaf) &&
         std::ranges::equal(a.correlated_leaves, b.correlated_leaves, same_pair);
}

std::vector<double> stored_figures(const Outcome& outcome) {
  const auto components = listed(outcome);
  const auto order = budget_order(components);
  std::vector<double> figures(2 * order.size());
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    figures[2 * order[rank]] = outcome.result.budget[rank].component;
    figures[(2 * order[rank]) + 1] = outcome.result.budget[rank].share;
  }
  for (const auto& [a, b, r] : outcome.correlated_leaves) {
    figures.push_back(r);
  }
  if (!std::isnan(outcome.result.u_conservative)) {
    figures.push_back(outcome.result.u_conservative);
  }
  return figures;
}

std::string write_remarks(const Remarks& remarks) {
  const auto& [reason, warnings, relayed, blocked_by] = remarks;
  if (reason.empty() && warnings.empty() && relayed.empty()) {
    return "";
  }
  Json json{{"reason", reason}, {"warnings", warnings_json(warnings)}, {"relayed", relayed}};
  if (!blocked_by.empty()) {
    json["blocked_by"] = blocked_by;
  }
  return text::dump_in_one_line(json);
}

Remarks read_remarks(const std::string& json) {
  Remarks remarks;
  if (!json.empty()) {
    const Json read = Json::parse(json);
    remarks.reason = read.at("reason");
    remarks.blocked_by = read.value("blocked_by", "");
    remarks.relayed = read.at("relayed").get<std::vector<std::string>>();
    for (const Json& warning : read.at("warnings")) {
      remarks.warnings.push_back({warning.at("code"), warning.at("message")});
    }
  }
  return remarks;
}

ResultOutline::ResultOutline(const std::string& name, const std::string& json)
    : measurand_{.name = name, .expression = Expression("0")}, blank_{} {
  const Json read = Json::parse(json);
  measurand_.expression = Expression(read.at("expression").get<std::string>());
  measurand_.tolerance = {optional_number(read.at("lower")), optional_number(read.at("upper"))};
  for (const Json& code : read.value("accept", Json::array())) {
    measurand_.tolerance.accepted |= warning_code::bit_of(code.get<std::string>());
  }
  blank_.result.unit = read.at("unit");
  for (const Json& leaf : read.at("leaves")) {
    blank_.components.push_back({std::make_shared<const Leaf>(
        Leaf{.label = leaf.at("label"),
             .identity = Identity::parse(leaf.at("identity").get<std::string>()),
             .distribution = distribution_named(leaf.at("distribution")),
             .dof = optional_number(leaf.at("dof")).value_or(infinite_dof)})});
  }
  for (const Json& pair : read.at("correlated")) {
    blank_.correlated_leaves.emplace_back(pair.at(0), pair.at(1), 0);
  }
  for (const Json& channel : read.at("channels")) {
    blank_.channels.push_back({channel.at("name"), channel.at("identity")});
  }
}

void ResultOutline::fill(std::span<const double> figures, Outcome& outcome) const {
  const std::size_t count = blank_.components.size();
  const std::size_t usual = (2 * count) + blank_.correlated_leaves.size();
  if (figures.size() != usual && figures.size() != usual + 1) {
    refuse("a budget of {} is damaged; use a copy of the record", measurand_.name);
  }
  Result& result = outcome.result;
  outcome.measurand = &measurand_;
  outcome.channels = blank_.channels;
  outcome.components = blank_.components;
  outcome.correlated_leaves = blank_.correlated_leaves;
  result.u_conservative = figures.size() > usual ? figures.back() : no_value;
  result.name = measurand_.name;
  result.unit = blank_.result.unit;
  if (result.status < Status::overload) {
    result.text = text::with_unit(concise(result.value, result.u), result.unit);
  }
  for (std::size_t i = 0; i < count; ++i) {
    outcome.components[i].value = figures[2 * i];
  }
  for (const std::size_t i : budget_order(std::span(outcome.components).first(count))) {
    const Leaf& leaf = *blank_.components[i].leaf;
    result.budget.push_back(
        {leaf.label, figures[2 * i], figures[(2 * i) + 1], leaf.distribution, leaf.dof});
  }
  for (std::size_t i = 0; i < outcome.correlated_leaves.size(); ++i) {
    std::get<2>(outcome.correlated_leaves[i]) = figures[(2 * count) + i];
  }
}

}  // namespace leafwise::ncap
