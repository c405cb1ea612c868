#include "ncap/methods/paired_runs.hpp"

#include <algorithm>
#include <cmath>

#include "common/logs/log.hpp"
#include "common/text/number.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"
#include "framework/gum/distribution.hpp"
#include "framework/gum/type_a.hpp"
#include "framework/units/unit.hpp"
#include "ncap/host/log_reading.hpp"

namespace leafwise::ncap {
namespace {

constexpr double confidence = 0.95;

/// Takes y to the unit of x.
Affine common_unit(const logs::Column& x, const logs::Column& y, const std::string& file) {
  if (x.unit.empty() || y.unit.empty() || x.unit == y.unit) {
    return {};
  }
  const std::string fault = fmt::format("{}: the columns {} and {} are not of one kind", file,
                                        text::quote(x.name), text::quote(y.name));
  return about(fault,
               [&] { return instrument_conversion(y.unit, parse_unit(with_degrees(x.unit))); });
}

Observations observe(const std::vector<double>& values, const std::string& name,
                     const std::string& file) {
  if (values.size() < 3) {
    refuse(
        "{}: {} with both readings {} too few, as two always give r = ±1; log three runs or more",
        file, text::count(values.size(), "row"), values.size() == 1 ? "is" : "are");
  }
  Observations series(values);
  if (series.u() == 0) {
    refuse("{}: the column {} is constant, so it has no r; log it with more digits", file,
           text::quote(name));
  }
  return series;
}

}  // namespace

PairedRuns correlate_runs(const std::filesystem::path& log, const std::string& x,
                          const std::string& y, const logs::Hints& hints) {
  const std::string file = log.string();
  const logs::Log table = logs::read_log(log, {x, y}, log_units(), hints);
  const Affine to_x = common_unit(table.columns[0], table.columns[1], file);
  PairedRuns runs{x, y};
  std::vector<double> xs;
  std::vector<double> ys;
  std::string first_gap;
  for (std::size_t row = 0; row < table.lines.size(); ++row) {
    const logs::Cell& a = table.columns[0].cells[row];
    const logs::Cell& b = table.columns[1].cells[row];
    if (a.kind == logs::Cell::Kind::number && b.kind == logs::Cell::Kind::number) {
      xs.push_back(a.value);
      ys.push_back(to_x(b.value));
    } else if (first_gap.empty()) {
      first_gap = a.reason.empty() ? b.reason : a.reason;
    }
  }
  const Observations top = observe(xs, x, file);
  const Observations bottom = observe(ys, y, file);
  if (bottom.mean() == 0) {
    refuse("{}: the mean of {} is 0, so there is no ratio; log runs with a signal", file,
           text::quote(y));
  }
  runs.count = xs.size();
  runs.r = top.correlation(bottom);
  runs.ratio = top.mean() / bottom.mean();
  const double from_x = top.u() / bottom.mean();
  const double from_y = runs.ratio * bottom.u() / bottom.mean();
  // Equation 5b, in a form that stays positive at r = 1.
  runs.u = std::hypot(from_x - (runs.r * from_y), from_y * std::sqrt(1 - (runs.r * runs.r)));
  if (runs.count > 3) {
    const double half = coverage_factor(confidence, Distribution::normal, infinite_dof) /
                        std::sqrt(static_cast<double>(runs.count) - 3);
    runs.r_interval = {std::tanh(std::atanh(runs.r) - half), std::tanh(std::atanh(runs.r) + half)};
  }

  for (const auto& [line, message] : table.remarks) {
    runs.warnings.push_back({"log_unsettled", fmt::format("{}:{}: {}", file, line, message)});
  }
  if (!first_gap.empty()) {
    runs.warnings.push_back(
        {"rows_skipped",
         fmt::format("{} without both readings left out; the first is {}",
                     text::count(table.lines.size() - runs.count, "row"), first_gap)});
  }
  const double expanded = coverage_factor(confidence, Distribution::normal, top.dof()) * runs.u;
  if (std::abs(runs.ratio - 1) > std::max(expanded, 1e-12)) {
    runs.warnings.push_back(
        {"ratio_not_one",
         fmt::format("the ratio differs from 1 by {}, more than its expanded uncertainty of {} (95 "
                     "%); check both chains, or correct for their different gains",
                     text::show(std::abs(runs.ratio - 1), 2), text::show(expanded, 2))});
  }
  return runs;
}

}  // namespace leafwise::ncap
