#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "common/logs/row_time.hpp"
#include "framework/measure/running_sums.hpp"
#include "ncap/cli/batch/table.hpp"
#include "ncap/cli/batch/tally.hpp"

namespace leafwise::ncap {

/// Gathers rows into periods, and writes a line for each as it ends. Periods start at multiples of
/// their length, by the log's own clock.
class Periods {
 public:
  Periods(const Assembly& assembly, const Table& table, const logs::TimeColumn& time,
          Time::duration length);

  /// Before a row's results. A row without a time is left out.
  void begin_row(const std::optional<logs::RowTime>& time, std::size_t line, std::string& output,
                 Tally& tally);
  void add(std::size_t result, const Answer& answer);
  /// Writes the period at hand. False if there is none.
  bool finish(std::string& output);

 private:
  struct Sums {
    RunningSums rows;
    unsigned warnings = 0;
  };

  [[nodiscard]] std::string name_of(Time start) const;

  const Assembly& assembly_;
  const Table& table_;
  logs::TimeColumn time_;
  Time::duration length_;
  /// As the log's clock shows it.
  std::optional<Time> start_;
  bool takes_row_ = false;
  std::vector<Sums> sums_;
};

}  // namespace leafwise::ncap
