#include "ncap/cli/batch/table.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <map>
#include <set>

#include "common/logs/records.hpp"
#include "common/text/csv.hpp"
#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/gum/warning_codes.hpp"
#include "framework/measure/result.hpp"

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

/// The labels that can occur in a table. Any other would give a column of zeros.
class Labels {
 public:
  Labels(const Assembly& assembly, bool has_periods) : has_periods_(has_periods) {
    for (const LeafPtr& leaf : assembly.leaves) {
      known_[leaf->label] = leaf->persistence;
    }
    const Graph& graph = *assembly.graph;
    for (NodeId id = 0; id < graph.size(); ++id) {
      if (graph.node(id).op == Op::input) {
        add(graph.window_of(graph.node(id)));
      }
    }
    if (!suffixes_.empty()) {
      find_only_in_windows(assembly);
    }
    for (const Output& output : has_periods ? assembly.outputs : std::vector<Output>()) {
      known_[output.measurand->name + "/scatter"] = Persistence::same;
    }
  }

  void check(const std::string& label) const {
    std::string stem = label;
    std::string innermost;
    while (!known_.contains(stem) &&
           suffixes_.contains(stem.substr(std::min(stem.rfind('#'), stem.size())))) {
      innermost = stem.substr(stem.rfind('#'));
      stem.resize(stem.rfind('#'));
    }
    const auto found = known_.find(stem);
    if (found == known_.end() || (found->second == Persistence::same && stem != label)) {
      std::vector<std::string> labels(known_.size());
      std::ranges::transform(known_, labels.begin(), [](const auto& one) { return one.first; });
      refuse("--component: no leaf is named {}; {}", text::quote(label),
             text::suggest(label, labels));
    }
    if (found->second != Persistence::same && stem == label && only_in_windows_.contains(label)) {
      refuse(
          "--component: {} reaches results only through a mean or a first value; add its suffix, "
          "such as {}",
          text::quote(label), *suffixes_.rbegin());
    }
    if (found->second == Persistence::fresh &&
        (innermost.empty() ? has_periods_ : innermost.starts_with(mean_mark))) {
      refuse("--component: in a mean, the noise {} gives way to the scatter; name NAME/scatter{}",
             text::quote(stem), innermost);
    }
  }

 private:
  void add(const std::optional<Window>& window) {
    if (window && window->samples) {
      const std::string suffix = fmt::format("{}{}", mean_mark, *window->samples);
      suffixes_.insert(suffix);
      known_[window->name + "/scatter" + suffix] = Persistence::unknown;
    } else if (window) {
      suffixes_.insert("#first");
    }
  }

  void find_only_in_windows(const Assembly& assembly) {
    for (const LeafPtr& leaf : assembly.leaves) {
      only_in_windows_.insert(leaf->label);
    }
    const Graph& graph = *assembly.graph;
    std::vector<bool> is_reached(graph.size());
    for (const Output& output : assembly.outputs) {
      is_reached[output.value.node] = true;
    }
    for (auto id = static_cast<NodeId>(graph.size()); id-- > 0;) {
      if (!is_reached[id]) {
        continue;
      }
      for (const NodeId operand : graph.operands(id)) {
        is_reached[operand] = true;
      }
      if (graph.node(id).op == Op::deviation) {
        only_in_windows_.erase(graph.leaf_of(graph.node(id))->label);
      }
    }
  }

  bool has_periods_;
  std::set<std::string> only_in_windows_;
  std::map<std::string, Persistence> known_;
  std::set<std::string> suffixes_;
};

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
      labels.check(label);
    }
  }
}

BlockMeasurement::Detail Table::detail() const {
  using Detail = BlockMeasurement::Detail;
  if (options_.has_expanded || options_.has_worst_case) {
    return Detail::dof_and_worst_case;
  }
  return options_.components.empty() ? Detail::remarks : Detail::components;
}

std::string Table::header(bool has_time, bool has_counts) const {
  std::vector<std::string> endings{"", ".u", ".status", ".warnings"};
  if (options_.has_expanded) {
    endings.insert(endings.end(), {".expanded", ".k", ".dof"});
  }
  if (options_.has_worst_case) {
    endings.emplace_back(".worst_case");
  }
  for (const std::string& label : options_.components) {
    endings.push_back(".u[" + label + "]");
  }
  if (has_counts) {
    endings.emplace_back(".n");
  }
  std::string line = has_time ? "time," : "";
  for (const Output& output : assembly_.outputs) {
    for (const std::string& ending : endings) {
      line += text::csv_cell(output.measurand->name + ending) + ',';
    }
  }
  end_line(line);
  return line;
}

void Table::add_time(std::string& line, std::string_view cell, std::string_view clock,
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

void Table::add_result(std::string& line, const Answer& answer) const {
  const auto& [value, u, dof, worst_case, status, warnings] = answer.figures;
  add_number(line, value);
  add_number(line, u);
  line += to_string(status);
  line += ',';
  for (unsigned left = warnings; left != 0; left &= left - 1) {
    line += left == warnings ? "" : " ";
    line += warning_code::all.at(static_cast<std::size_t>(std::countr_zero(left)));
  }
  line += ',';
  const bool has_value = status < Status::overload;
  if (options_.has_expanded) {
    const double k = std::isfinite(dof) ? coverage_factor(coverage_, dof) : usual_k_;
    add_number(line, k * u);
    add_number(line, has_value ? k : no_value);
    add_number(line, dof);
  }
  if (options_.has_worst_case) {
    add_number(line, worst_case);
  }
  for (const std::string& label : options_.components) {
    add_number(line, has_value ? component_of(label, answer.components) : no_value);
  }
}

void Table::add_count(std::string& line, std::size_t count) {
  line += std::to_string(count) + ',';
}

}  // namespace leafwise::ncap
