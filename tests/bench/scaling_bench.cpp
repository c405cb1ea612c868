// The mean of n leaves, written as one expression: from the file to the result with its budget.

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include "tests/support/program.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

void mean_of_leaves(benchmark::State& state) {
  std::string quantities;
  std::string sum = "0";
  for (std::int64_t i = 0; i < state.range(0); ++i) {
    quantities += fmt::format("<Quantity name=\"x{0}\" value=\"{0}\" standard=\"1\"/>\n", i);
    sum += fmt::format(" + x{}", i);
  }
  const Folder folder(Files{
      {"rig.xml", rig(quantities + fmt::format(R"(<Measurand name="y" expression="({}) / {}"/>)",
                                               sum, state.range(0)))}});
  for ([[maybe_unused]] auto _ : state) {
    if (run_ncap({"run", folder.path(), "--json"}).status != 0) {
      state.SkipWithError("ncap failed");
    }
  }
}

BENCHMARK(mean_of_leaves)->Arg(10'000)->Arg(100'000)->Unit(benchmark::kMillisecond)->UseRealTime();

}  // namespace
}  // namespace leafwise::test
