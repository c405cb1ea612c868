#include "ncap/cli/batch/table.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "common/logs/records.hpp"
#include "common/text/csv.hpp"
#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/gum/warning_codes.hpp"
#include "framework/measure/result.hpp"
#include "ncap/host/evaluate/labels.hpp"

namespace leafwise::ncap {
namespace {

/// With the fewest digits that give the same number back.
void add_number(std::string& line, double value) {
  std::array<char, 32> cell;
  char* end =
      std::isnan(value) ? cell.data() : fmt::format_to(cell.data(), FMT_COMPILE("{}"), value + 0.0);
  *end++ = ',';
  line.append(cell.data(), static_cast<std::size_t>(end - cell.data()));
}

}  // namespace

Table::Table(const Assembly& assembly, const Coverage& coverage, TableOptions options,
             bool has_periods)
    : assembly_(assembly),
      coverage_(coverage),
      usual_k_(coverage_factor(coverage, infinite_dof)),
      options_(std::move(options)) {
  if (!options_.components.empty()) {
    const Labels labels(assembly, has_periods);
    for (const std::string& label : options_.components) {
      about("--component", [&] { labels.check(label); });
    }
  }
}

BlockMeasurement::Detail Table::detail() const {
  using Detail = BlockMeasurement::Detail;
  if (options_.has_expanded || options_.has_worst_case || options_.has_conformity) {
    return Detail::dof_and_worst_case;
  }
  return options_.components.empty() ? Detail::remarks : Detail::components;
}

std::string Table::header(bool has_time, const std::vector<std::string>& kept,
                          bool has_counts) const {
  std::vector<std::string> endings{"", ".u", ".status", ".warnings"};
  if (options_.has_expanded) {
    endings.insert(endings.end(), {".expanded", ".k", ".dof"});
  }
  if (options_.has_worst_case) {
    endings.emplace_back(".worst_case");
  }
  if (options_.has_conservative) {
    endings.emplace_back(".u_conservative");
  }
  if (options_.has_conformity) {
    endings.insert(endings.end(), {".decision", ".probability"});
  }
  for (const std::string& label : options_.components) {
    endings.push_back(".u[" + label + "]");
  }
  if (has_counts) {
    endings.emplace_back(".n");
  }
  std::vector<std::string> names(has_time ? 1 : 0, "time");
  for (const Output& output : assembly_.outputs) {
    for (const std::string& ending : endings) {
      names.push_back(output.measurand->name + ending);
    }
  }
  std::set<std::string> taken(names.begin(), names.end());
  const auto own = transformed(kept, [&](std::string name) {
    while (!taken.insert(name).second) {
      name.insert(0, "log.");
    }
    return name;
  });
  names.insert(names.begin() + (has_time ? 1 : 0), own.begin(), own.end());
  std::string line;
  for (const std::string& name : names) {
    line += text::csv_cell(name) + ',';
  }
  end_line(line);
  return line;
}

void Table::add_cell(std::string& line, std::string_view cell, std::string_view clock,
                     bool has_decimal_commas) {
  const auto is_harmless = [](char c) {
    return (c >= '-' && c <= ':') || (c >= 'A' && c <= 'Z') || c == ' ' || c == '+';
  };
  if (clock.empty() && !cell.empty() && text::is_digit(cell[0]) &&
      std::ranges::all_of(cell, is_harmless)) {
    line += cell;
  } else {
    const std::string written =
        logs::text_of(cell) + (clock.empty() ? "" : " " + logs::text_of(clock));
    const std::string pointed = has_decimal_commas || !text::could_be_grouped(written)
                                    ? text::replace_all(written, ",", ".")
                                    : written;
    line += text::try_number(pointed, text::DecimalMark::point) ? pointed : text::csv_cell(written);
  }
  line += ',';
}

double Table::coverage_factor_at(double dof) const {
  return std::isfinite(dof) ? coverage_factor(coverage_, dof) : usual_k_;
}

void Table::add_result(std::string& line, std::size_t result, const Answer& answer) const {
  const auto& [value, u, dof, worst_case, status, warnings, u_conservative] = answer.figures;
  add_number(line, value);
  add_number(line, u);
  line += to_string(status);
  line += ',';
  for (unsigned left = warnings; left != 0; left &= left - 1) {
    line += left == warnings ? "" : " ";
    line += warning_code::first_of(left);
  }
  line += ',';
  const bool has_value = status < Status::overload;
  if (options_.has_expanded) {
    const double k = coverage_factor_at(dof);
    add_number(line, k * u);
    add_number(line, has_value ? k : no_value);
    add_number(line, dof);
  }
  if (options_.has_worst_case) {
    add_number(line, worst_case);
  }
  if (options_.has_conservative) {
    add_number(line, std::fmax(u, u_conservative));
  }
  if (options_.has_conformity) {
    const auto conformity = assess(answer.figures, coverage_factor_at(dof),
                                   assembly_.outputs[result].measurand->tolerance);
    line += conformity ? to_string(conformity->decision) : "";
    line += ',';
    add_number(line, conformity ? conformity->probability : no_value);
  }
  for (const std::string& label : options_.components) {
    add_number(line, has_value ? component_of(label, answer.components) : no_value);
  }
}

void Table::add_count(std::string& line, std::size_t count) {
  line += std::to_string(count) + ',';
}

}  // namespace leafwise::ncap
