#include "leafwise/rig.hpp"

#include <algorithm>
#include <mutex>

#include "common/text/scpi_numbers.hpp"
#include "common/text/words.hpp"
#include "framework/gum/warning_codes.hpp"
#include "ncap/host/acquire/installation.hpp"
#include "ncap/host/binder.hpp"
#include "ncap/host/evaluate/labels.hpp"
#include "ncap/host/evaluate/report.hpp"

namespace leafwise {

struct detail::RigState {
  std::mutex mutex;
  std::unique_ptr<ncap::LoadedRig> loaded;
  std::vector<Diagnostic> warnings;
  Place rig_file;

  /// Runs `work`, which reports to the Diagnostics that it is given, and throws if there is an
  /// error.
  template <class Work>
  void attempt(const Place& place, const char* code, const Work& work) {
    const std::scoped_lock lock(mutex);
    Diagnostics diagnostics;
    diagnostics.attempt(place, code, "", [&] { work(diagnostics); });
    warnings = diagnostics.sorted();
    std::erase_if(warnings, [](const Diagnostic& one) { return one.severity == Severity::error; });
    if (diagnostics.has_errors()) {
      throw RigError(diagnostics.sorted());
    }
  }
};

struct detail::ResultState {
  std::vector<Component> components;
  std::shared_ptr<const ncap::Labels> labels;
};

namespace {

std::string lines_of(const std::vector<Diagnostic>& diagnostics) {
  return text::join(transformed(diagnostics, [](const auto& one) { return to_string(one); }), "\n");
}

/// SCPI's numbers for an overload and for no reading reach programs as they reach logs.
double as_reading(double number) {
  if (text::is_scpi_absent(number)) {
    return no_value;
  }
  return text::is_scpi_overload(number) ? number * infinite_dof : number;
}

std::size_t count_rows(const Readings& readings) {
  if (readings.columns.empty()) {
    refuse("there are no columns; give one for each role, named as the role");
  }
  const auto& [first, cells] = *readings.columns.begin();
  for (const auto& [name, column] : readings.columns) {
    if (column.size() != cells.size()) {
      refuse("the column {} has {} and {} has {}; give all one length, with NaN for no reading",
             text::quote(name), text::count(column.size(), "row"), text::quote(first),
             cells.size());
    }
  }
  if (!readings.times.empty() && readings.times.size() != cells.size()) {
    refuse("the readings have {} for {}; give one for each row, or none",
           text::count(readings.times.size(), "time"), text::count(cells.size(), "row"));
  }
  return cells.size();
}

void append(const Figures& figures, const Coverage& coverage, const Tolerance& tolerance,
            ResultColumns& columns) {
  columns.u_conservative.push_back(figures.u_conservative);
  const bool is_assessed = tolerance.has_limit() && figures.status == Status::good;
  columns.conformity.push_back(
      is_assessed ? assess(figures, coverage_factor(coverage, figures.dof), tolerance)
                  : std::nullopt);
  columns.value.push_back(figures.value);
  columns.u.push_back(figures.u);
  columns.status.push_back(figures.status);
  auto& codes = columns.warnings.emplace_back();
  for (unsigned left = figures.warnings; left != 0; left &= left - 1) {
    codes.emplace_back(warning_code::first_of(left));
  }
}

std::vector<ResultColumns> evaluate(const ncap::LoadedRig& loaded, const Readings& readings,
                                    Diagnostics& diagnostics) {
  const std::size_t rows = count_rows(readings);
  const std::vector<std::string> header = keys_of(readings.columns);
  const auto bindings =
      ncap::Binder(loaded).bind("columns", logs::Layout("columns", header, is_unit), diagnostics);
  std::vector<std::vector<double>> columns;
  for (const ncap::Binding& binding : bindings) {
    std::vector<double>& cells = columns.emplace_back(readings.columns.at(header[binding.column]));
    std::ranges::transform(cells, cells.begin(), as_reading);
  }
  std::vector<ResultColumns> table;
  const std::vector<ncap::Output>& outputs = loaded.session().assembly().outputs;
  ncap::RowEvaluator::Options options;
  for (const ncap::Output& output : outputs) {
    table.push_back({output.measurand->name, output.value.unit.name});
    if (output.measurand->tolerance.has_limit()) {
      options.detail = BlockMeasurement::Detail::dof_and_worst_case;
    }
  }
  ncap::RowEvaluator(loaded.session(), bindings, options)
      .evaluate({rows, columns, readings.times},
                [&](std::size_t /*row*/, std::size_t result, const ncap::Answer& answer) {
                  append(answer.figures, loaded.rig().coverage,
                         outputs[result].measurand->tolerance, table[result]);
                });
  return table;
}

}  // namespace

RigError::RigError(std::vector<Diagnostic> diagnostics)
    : std::invalid_argument(lines_of(diagnostics)),
      diagnostics_(std::make_shared<const std::vector<Diagnostic>>(std::move(diagnostics))) {}

double RigResult::uncertainty(std::string_view label) const {
  if (!state_) {
    return no_value;
  }
  if (std::ranges::count(budget, label, &BudgetEntry::label) == 0) {
    state_->labels->check(std::string(label));
  }
  return status < Status::overload ? component_of(label, state_->components) : no_value;
}

Rig::Rig(const std::filesystem::path& path,
         const std::vector<std::filesystem::path>& plugin_folders)
    : state_(std::make_shared<detail::RigState>()) {
  state_->attempt({path}, "unreadable", [&](Diagnostics& diagnostics) {
    // Devices open their files later, when the program may have another working directory.
    const auto whole = [](const std::filesystem::path& one) {
      return one.empty() ? one : std::filesystem::absolute(one);
    };
    for (const std::filesystem::path& folder : plugin_folders) {
      if (std::error_code ignored; !std::filesystem::is_directory(folder, ignored)) {
        refuse("plugin_folders: there is no folder {}; check its path",
               text::quote(folder.string()));
      }
    }
    state_->loaded = ncap::LoadedRig::open(
        {whole(path), ncap::with_usual_folders(transformed(plugin_folders, whole))}, diagnostics);
  });
  state_->rig_file = state_->loaded->rig().place;
}

std::vector<Diagnostic> Rig::diagnostics() const {
  const std::scoped_lock lock(state_->mutex);
  return state_->warnings;
}

Named<RigResult> Rig::run(const RunOptions& options) {
  std::vector<RigResult> results;
  state_->attempt(state_->rig_file, "bad-option", [&](Diagnostics& diagnostics) {
    ncap::LoadedRig& loaded = *state_->loaded;
    ncap::ReportOptions wanted;
    if (options.monte_carlo > 0) {
      check_trials(options.monte_carlo, loaded.rig().coverage);
      wanted.monte_carlo = {.trials = options.monte_carlo, .seed = options.seed};
    }
    std::vector<ncap::TypedReading> typed;
    for (const auto& [target, value] : options.set) {
      if (!std::isfinite(as_reading(value))) {
        refuse("set {}: {} is no reading; give the number that the instrument shows", target,
               value);
      }
      typed.push_back({target, value});
    }
    if (options.samples > ncap::most_samples) {
      refuse("{} samples are beyond the limit of {}; take fewer", options.samples,
             ncap::most_samples);
    }
    const auto samples = options.samples > 0 ? std::optional(options.samples) : std::nullopt;
    const auto time =
        loaded.begin(typed, diagnostics) ? loaded.measure(samples, diagnostics) : std::nullopt;
    if (!time) {
      return;
    }
    const auto labels = std::make_shared<const ncap::Labels>(loaded.session().assembly(), false);
    for (ncap::Outcome& outcome :
         make_report(loaded.rig(), loaded.session(), *time, wanted).outcomes) {
      RigResult& result = results.emplace_back();
      static_cast<Result&>(result) = std::move(outcome.result);
      result.conformity = outcome.conformity;
      result.monte_carlo = outcome.monte_carlo;
      result.state_ = std::make_shared<const detail::ResultState>(
          detail::ResultState{std::move(outcome.components), labels});
    }
  });
  return Named(std::move(results));
}

Named<ResultColumns> Rig::batch(const Readings& readings) {
  std::vector<ResultColumns> table;
  state_->attempt(state_->rig_file, "bad-columns", [&](Diagnostics& diagnostics) {
    if (state_->loaded->begin({}, diagnostics)) {
      table = evaluate(*state_->loaded, readings, diagnostics);
    }
  });
  return Named(std::move(table));
}

}  // namespace leafwise
