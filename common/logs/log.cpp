#include "common/logs/log.hpp"

#include <fmt/core.h>

#include "common/lists.hpp"

namespace leafwise::logs {
namespace {

constexpr std::size_t rows_at_a_time = 4096;

void append(const Reader& reader, const Rows& rows, Log& log) {
  const std::size_t first = log.lines.size();
  log.lines.insert(log.lines.end(), rows.lines.begin(), rows.lines.end());
  for (std::size_t i = 0; i < log.columns.size(); ++i) {
    for (const double value : rows.values[i]) {
      log.columns[i].cells.push_back({Cell::Kind::number, value});
    }
  }
  const auto place = [&](std::size_t row) {
    return fmt::format("{}:{}: ", reader.source().name(), rows.lines[row]);
  };
  for (const Fault& fault : rows.faults) {
    log.columns[fault.column].cells[first + fault.row] = {
        fault.cause == Fault::Cause::overload ? Cell::Kind::overload : Cell::Kind::missing, 0,
        place(fault.row) + reader.describe(fault)};
  }
  log.times.resize(log.lines.size());
  for (std::size_t row = 0; row < rows.times.size() && reader.time_column().has_dates(); ++row) {
    if (const auto& time = rows.times[row]) {
      log.times[first + row] = time->latest;
      if (time->earliest != time->latest && log.open_dates.empty()) {
        log.open_dates = place(row) + reader.explain_open_date(rows.time_cells[row].first);
      }
    }
  }
}

}  // namespace

Log read_log(const std::filesystem::path& path, const std::vector<std::string>& names,
             const Units& units, const Hints& hints) {
  const Wanted wanted = transformed(names, [](const auto& name) { return std::vector{name}; });
  Reader reader(path, wanted, units, hints);
  Log log;
  std::vector<std::size_t> columns;
  for (const std::string& name : names) {
    const Heading& heading =
        reader.layout().heading(columns.emplace_back(reader.layout().locate(name)));
    log.columns.push_back({heading});
  }
  reader.select(columns, true);
  Chunk chunk;
  for (Rows rows; reader.next(chunk, rows_at_a_time);) {
    reader.parse(chunk, rows);
    append(reader, rows, log);
  }
  log.remarks = reader.remarks();
  return log;
}

}  // namespace leafwise::logs
