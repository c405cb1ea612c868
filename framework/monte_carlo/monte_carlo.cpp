#include "framework/monte_carlo/monte_carlo.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <boost/core/noinit_adaptor.hpp>
#include <cmath>
#include <future>
#include <thread>

#include "common/text/refusal.hpp"
#include "framework/gum/concise.hpp"
#include "framework/gum/distribution.hpp"
#include "framework/gum/type_a.hpp"
#include "framework/monte_carlo/draws.hpp"

namespace leafwise {
namespace {

// Part of the answer to a seed: changing it changes the draws.
constexpr std::size_t chunk_size = 2048;
constexpr std::size_t sequences_in_a_round = 10;
constexpr std::size_t histogram_bins = 64;

double tolerance_of(double u) {
  return u > 0 && std::isfinite(u) ? std::pow(10.0, last_place(u)) / 2 : 0;
}

/// They are written before they are read, so they need no zeros first.
using Values = std::vector<double, boost::noinit_adaptor<std::allocator<double>>>;

class Trials {
 public:
  Trials(const Snapshot& snapshot, const MonteCarloOptions& options)
      : snapshot_(snapshot), options_(options), draws_(snapshot.program.leaves(), options.seed) {}

  [[nodiscard]] double least_dof() const { return draws_.least_dof(); }
  Values& values() { return values_; }

  /// Runs more trials, from the start of a chunk. `expected` is for the progress bar.
  void extend(std::size_t count, std::size_t expected) {
    next_chunk_ = values_.size() / chunk_size;
    values_.resize(values_.size() + count);
    const unsigned threads =
        options_.threads > 0 ? options_.threads : std::thread::hardware_concurrency();
    std::vector<std::future<void>> helpers;
    for (std::size_t i = 1; i < std::min<std::size_t>(threads, count / chunk_size); ++i) {
      helpers.push_back(std::async(std::launch::async, [&] { work(0); }));
    }
    work(options_.progress ? expected : 0);
    for (auto& helper : helpers) {
      helper.get();
    }
  }

 private:
  void work(std::size_t expected) {
    const Program& program = snapshot_.program;
    const std::size_t capacity = Evaluator::good_capacity(program);
    Evaluator evaluator(program, capacity, Evaluator::Keeps::inputs_and_outputs);
    Draws draws = draws_;
    std::vector<double*> columns;
    for (std::size_t i = 0; i < program.leaves().size(); ++i) {
      columns.push_back(evaluator.draw(i));
    }
    for (std::size_t chunk = next_chunk_++; chunk * chunk_size < values_.size();
         chunk = next_chunk_++) {
      draws.begin_chunk(chunk);
      const std::size_t end = std::min(values_.size(), (chunk + 1) * chunk_size);
      for (std::size_t start = chunk * chunk_size; start < end; start += capacity) {
        const std::size_t rows = std::min(capacity, end - start);
        draws.fill(columns, rows);
        evaluator.forward(rows);
        std::copy_n(evaluator.value(snapshot_.output), rows, &values_[start]);
      }
      if (expected > 0) {
        options_.progress(end, expected);
      }
    }
  }

  const Snapshot& snapshot_;
  const MonteCarloOptions& options_;
  Draws draws_;
  Values values_;
  std::atomic<std::size_t> next_chunk_ = 0;
};

/// How many times the present number of trials stability needs: 1 or less once it is there.
double shortfall(const std::vector<MonteCarlo>& sequences, bool has_moments, double linear_u) {
  std::array<std::vector<double>, 4> series;
  for (const MonteCarlo& sequence : sequences) {
    series[0].push_back(sequence.symmetric.low);
    series[1].push_back(sequence.symmetric.high);
    series[2].push_back(has_moments ? sequence.mean : 0);
    series[3].push_back(has_moments ? sequence.u : linear_u);
  }
  double scatter = 0;
  for (const auto& values : series) {
    scatter = std::max(scatter, Observations(values).u());
  }
  // The validation uses the tolerance of the linear u, which may be the finer.
  const double u = Observations(series[3]).mean();
  const double tolerance = tolerance_of(linear_u > u / 2 ? std::min(u, linear_u) : u) / 5;
  return scatter == 0 ? 0 : std::pow(2 * scatter / tolerance, 2);
}

bool run_until_stable(Trials& trials, double probability, double linear_u) {
  const double wanted = std::min(std::max(100 / (1 - probability), 1e4), 1e6);
  const std::size_t length = chunk_size * static_cast<std::size_t>(std::ceil(wanted / chunk_size));
  const std::size_t round = sequences_in_a_round * length;
  std::vector<MonteCarlo> sequences;
  std::size_t expected = round;
  while (trials.values().size() + round <= most_adaptive_trials) {
    trials.extend(round, expected);
    const std::span<const double> latest = std::span(trials.values()).last(round);
    for (std::size_t start = 0; start < round; start += length) {
      sequences.push_back(summarise(latest.subspan(start, length), probability));
      if (std::isnan(sequences.back().symmetric.low)) {
        return false;
      }
    }
    const double factor = shortfall(sequences, trials.least_dof() > 2, linear_u);
    if (factor <= 1) {
      return true;
    }
    const std::size_t done = trials.values().size();
    expected =
        std::max(done + round, static_cast<std::size_t>(std::fmin(
                                   factor * static_cast<double>(done), most_adaptive_trials)));
  }
  return false;
}

bool validates(const MonteCarloRun& run, double linear_u) {
  const double tolerance = std::max(tolerance_of(linear_u), 1e-14 * std::abs(run.linear.low));
  return run.failed == 0 && std::abs(run.linear.low - run.symmetric.low) <= tolerance &&
         std::abs(run.linear.high - run.symmetric.high) <= tolerance;
}

/// Wide enough for all three intervals, with a margin for the tails.
Interval range_to_show(const MonteCarloRun& run) {
  const double low = std::min({run.symmetric.low, run.shortest.low, run.linear.low});
  const double high = std::max({run.symmetric.high, run.shortest.high, run.linear.high});
  return {low - (0.3 * (high - low)), high + (0.3 * (high - low))};
}

}  // namespace

double interval_probability(const Coverage& coverage) {
  return coverage.k ? coverage_probability(*coverage.k, infinite_dof) : coverage.probability;
}

void check_trials(std::size_t trials, const Coverage& coverage) {
  const double probability = interval_probability(coverage);
  const double fewest = std::max(2.0, std::round(1 / (1 - probability)));
  if (static_cast<double>(trials) < fewest) {
    refuse(
        "{} trials are too few for an interval of {:.6g} %; take at least {:.0f}, and better "
        "{:.0f}",
        trials, 100 * probability, fewest, 1e4 * fewest);
  }
  if (trials > most_trials) {
    refuse("{} trials are beyond the limit of {}; take fewer", trials, most_trials);
  }
}

MonteCarloRun run_monte_carlo(const Snapshot& snapshot, const Result& linear, bool linearised,
                              const Coverage& coverage, const MonteCarloOptions& options) {
  MonteCarloRun run;
  const double probability = interval_probability(coverage);
  run.linear = {linear.value - linear.expanded, linear.value + linear.expanded};

  Trials trials(snapshot, options);
  if (options.trials) {
    check_trials(*options.trials, coverage);
    trials.extend(*options.trials, *options.trials);
  } else {
    run.stable = run_until_stable(trials, probability, linear.u);
  }
  const std::span<const double> values = trials.values();
  static_cast<MonteCarlo&>(run) = summarise(values, probability);
  run.trials = values.size();
  run.seed = options.seed;
  run.probability = probability;
  // Student's t has no variance up to 2 degrees of freedom, and no mean up to 1.
  run.u = trials.least_dof() > 2 ? run.u : no_value;
  run.mean = trials.least_dof() > 1 ? run.mean : no_value;
  run.histogram = make_histogram(values, range_to_show(run), histogram_bins);
  if (const auto& limits = options.limits) {
    const auto within = std::ranges::count_if(
        values, [&](double value) { return value >= limits->low && value <= limits->high; });
    run.within = static_cast<double>(within) / static_cast<double>(values.size());
  }
  if (!linearised) {
    run.validates = validates(run, linear.u);
  }
  return run;
}

}  // namespace leafwise
