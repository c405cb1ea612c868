#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <optional>
#include <string_view>

#include "common/logs/reader.hpp"
#include "ncap/cli/batch/table.hpp"
#include "ncap/host/binder.hpp"

namespace leafwise::ncap {

struct BatchOptions {
  /// "-" is standard input.
  std::filesystem::path log;
  /// By role, or by device/channel.
  std::map<std::string, std::string> columns;
  std::map<std::string, std::string> units;
  logs::Hints hints;
  TableOptions table;
  std::optional<Time::duration> every;
  /// The output has the log's own columns before the results.
  bool keeps_columns = false;

  // None of these changes a figure, as a test shows by varying them. 0 takes a good one.
  unsigned threads = 0;
  std::size_t block_rows = 0;
  std::size_t chunk_rows = 0;

  /// Before any output, with the place in a line of each kept column that holds words.
  std::function<void(std::size_t)> tell_text_column;
  /// With the bytes done, and those of the log or 0.
  std::function<void(std::size_t, std::size_t)> progress;
};

/// Gives `write` the results for each row of the log, or for each period, as CSV. Rows with trouble
/// are counted in warnings. What cannot be done without guessing is refused. Gives how many results
/// came from blocks.
std::size_t run_batch(const LoadedRig& loaded, const BatchOptions& options,
                      const std::function<void(std::string_view)>& write, Diagnostics& diagnostics);

}  // namespace leafwise::ncap
