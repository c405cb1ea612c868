#include "ncap/output/report_page.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/gum/concise.hpp"
#include "ncap/output/charts.hpp"
#include "ncap/output/figures.hpp"
#include "ncap/output/outline.hpp"

namespace leafwise::ncap {
namespace {

using Cells = std::vector<std::string>;

Html style() {
  return html(R"(
@page { size: A4; margin: 16mm 16mm 18mm;
  @bottom-right { content: "Page " counter(page) " of " counter(pages); font: 8pt sans-serif; } }
body { font: 9.5pt/1.35 "Helvetica Neue", Arial, "DejaVu Sans", sans-serif; color: #111;
  background: #fff; max-width: 178mm; margin: 0 auto; overflow-wrap: anywhere; }
@media screen { body { padding: 12mm 4mm; } }
h1 { font-size: 16pt; margin: 0; }
h2 { font-size: 11.5pt; margin: 1.3em 0 .4em; border-bottom: 1pt solid #111; }
h3 { font-size: 9.5pt; margin: 1em 0 .3em; }
h2, h3 { break-after: avoid; }
p { margin: .3em 0; }
table { width: 100%; border-collapse: collapse; font-size: 8pt; font-variant-numeric: tabular-nums; }
th, td { text-align: left; vertical-align: top; padding: 2pt 6pt 2pt 0; border-bottom: .4pt solid #bbb; }
th { vertical-align: bottom; border-bottom-color: #111; overflow-wrap: normal; }
td { overflow-wrap: break-word; }
td:first-child { overflow-wrap: anywhere; min-width: 42mm; }
.r { text-align: right; }
td.r { white-space: nowrap; }
tr, figure, .result, .sign { break-inside: avoid; }
.result { margin: .5em 0; padding: 4pt 8pt; border-left: 3pt solid #2b6a4d; }
.value { font-size: 13pt; font-weight: bold; }
.alert { padding: 2pt 6pt; border: 1pt solid #a33b00; }
figure { margin: .7em 0; }
figcaption, .small { font-size: 8pt; color: #444; margin-top: 3pt; }
pre { font: 7.5pt/1.2 "DejaVu Sans Mono", Menlo, Consolas, monospace; white-space: pre-wrap; margin: 0; }
svg { display: block; width: 100%; font-size: 11px; }
.mid { text-anchor: middle; } .end { text-anchor: end; }
.bar { fill: #2b6a4d; } .bin { fill: #9cc3b0; } .lowers { fill: none; stroke: #2b6a4d; }
.axis { stroke: #111; stroke-width: .7; }
.trials { stroke: #2b6a4d; stroke-width: 2; }
.linear { fill: none; stroke: #a33b00; stroke-width: 1.5; stroke-dasharray: 5 2; }
.sign { display: flex; gap: 10mm; margin-top: 16mm; font-size: 8pt; }
.sign span { flex: 1; border-top: .6pt solid #111; }
)");
}

/// `alignment` has 'l' or 'r' for each column.
Html table(const Cells& headings, const std::vector<Cells>& rows, std::string_view alignment) {
  Html head;
  for (std::size_t i = 0; i < headings.size(); ++i) {
    head += html(R"(<th class="{}">{}</th>)", alignment.substr(i, 1), headings[i]);
  }
  Html body;
  for (const Cells& row : rows) {
    Html cells;
    for (std::size_t i = 0; i < row.size(); ++i) {
      cells += html(R"(<td class="{}">{}</td>)", alignment.substr(i, 1), row[i]);
    }
    body += html("<tr>{}</tr>\n", cells);
  }
  return html("<table><thead><tr>{}</tr></thead><tbody>\n{}</tbody></table>\n", head, body);
}

/// As a certificate states it (GUM 7.2.4).
Html interval_line(const Result& result) {
  if (result.expanded == 0) {
    return {};
  }
  const int place = last_place(result.expanded);
  return html("<br><b>{} = {}</b>", result.name,
              text::with_unit(fmt::format("({} ± {})", rounded(result.value, place),
                                          rounded(result.expanded, place)),
                              result.unit));
}

Html result_block(const Outcome& outcome) {
  const Result& result = outcome.result;
  Html lines;
  if (result.status < Status::overload) {
    lines += html(R"(<p class="value">{} = {}</p><p>{}<br>{}{}</p>)", result.name, result.text,
                  standard_line(result), expanded_line(result), interval_line(result));
  } else {
    lines += html(R"(<p class="value">{} has no value</p>)", result.name);
  }
  if (result.status != Status::good) {
    lines += html(R"(<p class="alert"><b>Status {}:</b> {}</p>)", to_string(result.status),
                  result.reason);
  }
  if (outcome.conformity) {
    lines += html("<p><b>Conformity</b> {}</p>", conformity_line(outcome, *outcome.conformity));
  }
  for (const auto& [code, message] : result.warnings) {
    lines += html(R"(<p class="alert"><b>Warning ({}):</b> {}</p>)", code, message);
  }
  if (outcome.monte_carlo && outcome.monte_carlo->validates == false) {
    lines += html(
        R"(<p class="alert">Monte Carlo does not validate y ± U. Its intervals are below.</p>)");
  }
  return html("<div class=\"result\">{}</div>\n", lines);
}

Html model_section(const teds::Rig& rig, const Session& session) {
  std::vector<Cells> rows = transformed(rig.measurands, [](const teds::Measurand& measurand) {
    return Cells{measurand.name, measurand.expression.text()};
  });
  for (std::size_t i = 0; i < rig.model.inputs.size(); ++i) {
    const teds::Input& input = rig.model.inputs[i];
    const double value = session.input_value(i);
    rows.push_back(
        {input.name,
         fmt::format("{} in the last sample, from the role {}",
                     std::isfinite(value) ? text::with_unit(text::show(value, 10), input.unit.name)
                                          : "no value",
                     input.role)});
  }
  for (const teds::Quantity& quantity : rig.model.quantities) {
    rows.push_back(
        {quantity.name, text::with_unit(text::show(quantity.value), quantity.unit.name) +
                            (quantity.size ? "" : ", exact") +
                            (quantity.description.empty() ? "" : "; " + quantity.description)});
  }
  for (const auto& all : rig.observations) {
    for (const teds::Series& series : all) {
      rows.push_back(
          {series.name, fmt::format("the mean of {} observations", series.values.size())});
    }
  }
  for (const teds::Archived& archived : rig.archived) {
    rows.push_back(
        {archived.name,
         fmt::format("{}, from {}", text::with_unit(text::show(archived.value), archived.unit.name),
                     archived.file.filename().string())});
  }
  return html("<h2>Model</h2>\n{}", table({"Name", "Definition"}, rows, "ll"));
}

std::string calibration_text(const std::optional<teds::Calibration>& calibration) {
  if (!calibration) {
    return "none stated";
  }
  return join_stated(
      {calibration->certificate,
       calibration->date ? "of " + text::iso_date(*calibration->date) : "",
       calibration->due ? "due " + text::iso_date(*calibration->due) : "",
       calibration->points.empty() ? "" : text::count(calibration->points.size(), "point")});
}

std::string device_text(const Offer& offer) {
  const std::string device = offer.device->manufacturer + " " + offer.device->model;
  const std::string& transducer = offer.channel->transducer;
  return transducer.empty() ? device : device + " with " + transducer;
}

std::string reading_text(const LoadedRig& loaded, ChannelId id) {
  const auto& driver = loaded.drivers()[id];
  if (loaded.is_typed(id) || !driver) {
    return loaded.is_typed(id) ? "typed in" : "computed";
  }
  const auto& settings = loaded.roles().offers()[id].device->settings.values;
  const auto file = std::ranges::find_if(settings, [](const auto& setting) {
    return text::equal_ignoring_case(setting.first, "file");
  });
  return driver->plugin + (file != settings.end()
                               ? ", " + std::filesystem::path(file->second).filename().string()
                               : "");
}

/// In the data sheet's words.
void add_accuracy_rows(const Offer& offer, std::vector<Cells>& rows) {
  for (const teds::Stage& stage : offer.channel->stages) {
    const auto add = [&](const std::vector<teds::Term>& terms, const std::string& range) {
      for (const teds::Term& term : terms) {
        rows.push_back({offer.name(), range, term.name,
                        term.size.form + " " + term.size.phrase.text() +
                            (term.linearity ? ", linearity " + term.linearity->text() : "")});
      }
    };
    add(stage.accuracy.terms, "all");
    for (const teds::Range& range : stage.accuracy.ranges) {
      add(range.terms, text::with_unit(range.spelling, stage.accuracy.unit.name));
    }
  }
}

Html device_section(const LoadedRig& loaded, const Report& report) {
  std::set<std::string> served;
  for (const Outcome& outcome : report.outcomes) {
    for (const ServingChannel& channel : outcome.channels) {
      served.insert(channel.identity);
    }
  }
  std::vector<Cells> rows;
  std::vector<Cells> accuracies;
  const auto& channels = loaded.session().assembly().channels;
  for (ChannelId id = 0; id < channels.size(); ++id) {
    if (const auto& built = channels[id]; built && served.contains(built->identity)) {
      const Offer& offer = loaded.roles().offers()[id];
      add_accuracy_rows(offer, accuracies);
      rows.push_back({offer.name(), offer.channel->role, device_text(offer), offer.device->serial,
                      calibration_text(offer.channel->calibration), reading_text(loaded, id)});
    }
  }
  return rows.empty()
             ? Html()
             : html("<h2>Devices</h2>\n{}{}",
                    table({"Channel", "Role", "Device", "Serial number", "Calibration", "Reading"},
                          rows, "llllll"),
                    accuracies.empty()
                        ? Html()
                        : html("<h3>Stated accuracy</h3>{}",
                               table({"Channel", "Range", "Term", "Size"}, accuracies, "llll")));
}

std::string sensitivity_text(const BudgetEntry& entry, const std::string& unit) {
  const auto group = [](const std::string& name) {
    return name.find_first_of(" /*") == std::string::npos ? name : "(" + name + ")";
  };
  std::string ratio = entry.unit == unit ? "" : unit;
  if (!entry.unit.empty() && entry.unit != unit) {
    ratio = fmt::format("{}/{}", unit.empty() ? "1" : group(unit), group(entry.unit));
  }
  return text::with_unit(figure(entry.component / entry.standard, 3), ratio);
}

/// With the columns of EA-4/02.
Html budget_table(const Result& result) {
  std::vector<Cells> rows;
  for (const BudgetEntry& entry : result.budget) {
    const bool is_plain = entry.estimate == 0 || entry.standard == 0;
    const std::string estimate = is_plain ? text::show(entry.estimate)
                                          : rounded(entry.estimate, last_place(entry.standard, 3));
    rows.push_back({entry.label, text::with_unit(estimate, entry.unit),
                    text::with_unit(figure(entry.standard, 3), entry.unit),
                    std::string(to_string(entry.distribution)),
                    sensitivity_text(entry, result.unit),
                    text::with_unit(figure(entry.component, 3), result.unit), dof_text(entry.dof)});
  }
  const std::string value =
      result.u > 0 ? rounded(result.value, last_place(result.u, 3)) : text::show(result.value);
  rows.push_back({result.name + " (result)", text::with_unit(value, result.unit), "", "", "",
                  text::with_unit(figure(result.u, 3), result.unit), dof_text(result.dof)});
  return table({"Quantity", "Estimate", "Standard uncertainty", "Distribution",
                "Sensitivity coefficient", "Contribution", "Degrees of freedom"},
               rows, "lrrlrrr");
}

Html budget_section(const Outcome& outcome) {
  const Result& result = outcome.result;
  if (result.status >= Status::overload) {
    return {};
  }
  Html section = html("<h2>Uncertainty budget of {}</h2>\n{}", result.name, budget_table(result));
  Cells pairs;
  for (const auto& [a, b, r] : outcome.correlated_leaves) {
    pairs.push_back(fmt::format("r({}, {}) = {}", a, b, text::show(r, 3)));
  }
  if (!pairs.empty()) {
    section += html(R"(<p class="small">Correlated: {}.</p>)", text::join(pairs, "; "));
  }
  if (result.u > 0) {
    section += html("<figure>{}<figcaption>Shares of the variance{}.</figcaption></figure>\n",
                    budget_chart(result), pairs.empty() ? "" : ", covariances included");
  }
  if (const auto& run = outcome.monte_carlo) {
    section += html("<figure><h3>Monte Carlo (JCGM 101)</h3>{}{}</figure>\n",
                    histogram_chart(result, *run), table({}, monte_carlo_rows(result, *run), "ll"));
  }
  return section;
}

std::string sampling_text(const LoadedRig& loaded, Time time) {
  const std::string samples = text::count(loaded.samples_taken(), "sample");
  return loaded.is_dated()
             ? fmt::format("Measured {}, from {}.", text::iso_time(time), samples)
             : fmt::format("Made {}, from {}. The time of the measurement is not recorded.",
                           text::iso_date(time), samples);
}

Html correlation_section(const Report& report) {
  std::vector<Cells> rows;
  for (const auto& [a, b, r] : report.correlations.value_or(std::vector<CorrelatedPair>())) {
    rows.push_back(
        {report.outcomes[a].result.name, report.outcomes[b].result.name, fmt::format("{:.3f}", r)});
  }
  return rows.empty() ? Html()
                      : html("<h2>Correlations between the results</h2>\n{}",
                             table({"Between", "and", "r"}, rows, "llr"));
}

}  // namespace

std::string report_page(const LoadedRig& loaded, const Report& report) {
  const teds::Rig& rig = loaded.rig();
  Html body =
      html(R"(<h1>Measurement report: {}</h1><p>{}</p><p class="small">{} Evaluated )"
           "by Leafwise {} according to JCGM 100 (the GUM). The figures in brackets are the "
           "standard uncertainty u, in the last digits of the value.</p>\n<h2>Results</h2>\n",
           rig.name, rig.description, sampling_text(loaded, report.time), LEAFWISE_VERSION);
  for (const Outcome& outcome : report.outcomes) {
    body += result_block(outcome);
  }
  body += model_section(rig, loaded.session());
  body += device_section(loaded, report);
  for (const Outcome& outcome : report.outcomes) {
    body += budget_section(outcome);
  }
  body += correlation_section(report);
  body += html("<h2>Measurement tree</h2>\n<pre>{}</pre>\n",
               draw_tree(loaded.description(), loaded.session().assembly()));
  body += html(
      R"(<div class="sign"><span>Measured by, date</span><span>Approved by, date</span></div>)");
  return html(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Measurement report: {}</title>
<style>{}</style>
</head>
<body>
{}
</body>
</html>
)",
              rig.name, style(), body)
      .markup();
}

}  // namespace leafwise::ncap
