// `teds validate` on a folder of 1,000 files, a fifth in each form.

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <array>

#include "common/text/file.hpp"
#include "tests/support/folder.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"
#include "tests/support/sheet.hpp"

namespace leafwise::test {
namespace {

void validate_files(benchmark::State& state) {
  const auto example = [](const char* name) {
    return text::read_bytes(source_dir() / "examples" / name);
  };
  const std::array forms{example("didenko/daq.xml"), example("load-cell/cell.hex"),
                         example("load-cell/certificate.dcc"),
                         converted(example("load-cell/cell.hex"), {.to = "1451.4"}),
                         converted(example("hall/dmm.xml"), {.to = "1451.0"})};
  const Folder folder;
  for (std::size_t i = 0; i < 1000; ++i) {
    folder.write(fmt::format("sheet{}", i), forms.at(i % forms.size()));
  }
  for ([[maybe_unused]] auto _ : state) {
    if (!run_teds({"validate", folder.path()}).out.starts_with("1000 files: 0 errors")) {
      state.SkipWithError("teds failed");
    }
  }
}

BENCHMARK(validate_files)->Unit(benchmark::kMillisecond)->UseRealTime();

}  // namespace
}  // namespace leafwise::test
