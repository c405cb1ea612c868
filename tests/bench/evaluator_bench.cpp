// What speed.py compares with its peers. The counters let it check that they agree.

#include <benchmark/benchmark.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "framework/measure/block_measurement.hpp"
#include "ncap/host/evaluate/report.hpp"
#include "ncap/host/loaded_rig.hpp"
#include "tests/bench/hall_by_hand.hpp"
#include "tests/support/paths.hpp"

namespace leafwise::test {
namespace {

/// With one sample taken.
std::unique_ptr<ncap::LoadedRig> measuring(const char* rig) {
  Diagnostics diagnostics;
  auto loaded = ncap::LoadedRig::open({source_dir() / rig, {shipped_plugins()}}, diagnostics);
  loaded->measure(1, diagnostics);
  return loaded;
}

/// The meter's range changes from row to row.
struct HallRows {
  explicit HallRows(const benchmark::State& state)
      : count(static_cast<std::size_t>(state.range(0))), power(count), u(count) {
    for (std::size_t i = 0; i < count; ++i) {
      volts.push_back(0.5 + (20 * std::fmod(static_cast<double>(i) * std::numbers::phi, 1)));
      celsius.push_back(15 + (50 * std::fmod(static_cast<double>(i) * std::numbers::sqrt2, 1)));
    }
  }

  void report(benchmark::State& state) const {
    state.counters["value"] = std::accumulate(power.begin(), power.end(), 0.0);
    state.counters["u"] = std::accumulate(u.begin(), u.end(), 0.0);
  }

  std::size_t count;
  std::vector<double> volts;
  std::vector<double> celsius;
  std::vector<double> power;
  std::vector<double> u;
};

void by_hand(benchmark::State& state) {
  HallRows rows(state);
  for ([[maybe_unused]] auto _ : state) {
    hall_by_hand(rows.volts.data(), rows.celsius.data(), rows.power.data(), rows.u.data(),
                 rows.count);
  }
  rows.report(state);
}

/// The second argument is the size of a block, or 0 for the usual.
void in_blocks(benchmark::State& state) {
  const auto loaded = measuring("examples/hall");
  const ncap::Assembly& assembly = loaded->session().assembly();
  BlockMeasurement block(loaded->session().measurement(),
                         std::array{assembly.reading_of(0).value, assembly.reading_of(1).value},
                         std::array{assembly.outputs[0].value.node}, BlockMeasurement::Detail::u,
                         static_cast<std::size_t>(state.range(1)));
  HallRows rows(state);
  for ([[maybe_unused]] auto _ : state) {
    for (std::size_t at = 0; at < rows.count; at += block.capacity()) {
      const std::size_t count = std::min(block.capacity(), rows.count - at);
      std::copy_n(&rows.volts[at], count, block.input(0));
      std::copy_n(&rows.celsius[at], count, block.input(1));
      block.evaluate(count);
      std::copy_n(block.values(0), count, &rows.power[at]);
      std::copy_n(block.uncertainties(0), count, &rows.u[at]);
    }
  }
  rows.report(state);
}

/// As the daemon does it: with a labelled budget, text, and the search for nonlinearity.
void with_whole_report(benchmark::State& state) {
  const auto loaded = measuring("examples/hall");
  HallRows rows(state);
  ncap::Sample sample{.readings = {2, host::Reading{.status = Status::good}}};
  for ([[maybe_unused]] auto _ : state) {
    for (std::size_t i = 0; i < rows.count; ++i) {
      sample.readings[0].value = rows.volts[i];
      sample.readings[1].value = rows.celsius[i];
      loaded->session().feed(sample);
      const auto report = make_report(loaded->rig(), loaded->session(), {}, {});
      rows.power[i] = report.outcomes[0].result.value;
      rows.u[i] = report.outcomes[0].result.u;
    }
  }
  rows.report(state);
}

void monte_carlo(benchmark::State& state) {
  const auto loaded = measuring("tests/cases/methods/jcgm101-9.3");
  const MonteCarloOptions trials{.trials = 1'000'000,
                                 .threads = static_cast<unsigned>(state.range(0))};
  MonteCarloRun run;
  for ([[maybe_unused]] auto _ : state) {
    run = make_report(loaded->rig(), loaded->session(), {}, {.monte_carlo = trials})
              .outcomes[0]
              .monte_carlo.value_or(run);
  }
  state.counters = {{"u", run.u},
                    {"symmetric", run.symmetric.high - run.symmetric.low},
                    {"shortest", run.shortest.high - run.shortest.low}};
}

BENCHMARK(by_hand)->Arg(1'000'000)->Arg(8192);
BENCHMARK(in_blocks)->Args({1'000'000, 0})->Args({8192, 0})->Args({8192, 1});
BENCHMARK(with_whole_report)->Arg(8192);
BENCHMARK(monte_carlo)->Arg(1)->Arg(2);

}  // namespace
}  // namespace leafwise::test
