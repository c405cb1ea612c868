#include "common/logs/time_column.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "common/logs/cells.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

using Kind = TimeColumn::Kind;

constexpr std::size_t rows_to_look_at = 50;
/// 2001-09-09. No run lasts that long, so such a time counts from 1970.
constexpr double least_unix_time = 1e9;
/// In the year 9892. What lies beyond is in another unit.
constexpr double most_unix_time = 2.5e11;

std::optional<std::chrono::minutes> zone_in(const std::string& heading) {
  for (const std::string_view name : {"GMT", "UTC"}) {
    if (const std::size_t at = heading.find(name); at != std::string::npos) {
      std::string offset = text::replace_all(heading.substr(at + name.size()), " ", "");
      offset.resize(std::min(offset.size(), offset.find_first_not_of("+-0123456789:")));
      return text::try_zone(offset.empty() ? "Z" : offset);
    }
  }
  return std::nullopt;
}

/// In lower case. That of "TimeSec" and of "time_s" is "time".
std::string first_word(const std::string& name) {
  const auto is_small = [](char c) { return c >= 'a' && c <= 'z'; };
  const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  const auto end =
      std::find_if_not(std::ranges::find_if_not(name, is_capital), name.end(), is_small);
  return text::lower(std::string(name.begin(), end));
}

bool is_named_as_time(const Heading& heading) {
  const std::string name = text::lower(heading.name);
  const std::string word = first_word(heading.name);
  const auto starts = [&](const char* start) { return word.starts_with(start); };
  // Not TempSensor, and not Timeout.
  return name == "x_value" || (name == "t" && seconds_in(heading.unit) > 0) || word == "temps" ||
         (std::ranges::any_of(std::array{"time", "elapsed", "zeit", "tiempo", "unix", "epoch"},
                              starts) &&
          !name.starts_with("timeout"));
}

TimeColumn elapsed_time(const Layout& layout, std::size_t column, std::string_view first,
                        const std::string& unit) {
  const Heading& heading = layout.heading(column);
  TimeColumn time{.kind = Kind::elapsed, .column = column, .seconds = seconds_in(heading.unit)};
  const double value =
      text::try_number(first, text::DecimalMark::point)
          .value_or(text::try_number(text_of(first), text::DecimalMark::comma).value_or(0));
  if (layout.is_labview() && column == 0) {
    time.seconds = 1;
    time.origin = text::try_time(layout.setting("Date") + " " + layout.setting("Time"));
  } else if (const std::size_t bar = heading.name.rfind('_');
             heading.unit.empty() && bar != std::string::npos) {
    time.seconds = seconds_in(heading.name.substr(bar + 1));
  }
  time.seconds = unit.empty() ? time.seconds : seconds_in(unit);
  if (!time.origin && value * time.seconds >= least_unix_time) {
    time.origin = Time();
  }
  return time;
}

/// The first of the `columns` in which some row has such a cell.
template <class Holds>
std::optional<std::pair<std::size_t, std::string_view>> first_with(
    const std::vector<Record>& rows, const std::vector<std::size_t>& columns, Holds holds) {
  for (const std::size_t column : columns) {
    for (const Record& row : rows) {
      if (holds(row.cell(column))) {
        return std::pair(column, row.cell(column));
      }
    }
  }
  return std::nullopt;
}

/// `others` may hold the half of the time that `columns` lack.
TimeColumn calendar_time(const Layout& layout, const std::vector<Record>& rows,
                         const std::vector<std::size_t>& columns,
                         const std::vector<std::size_t>& others) {
  const auto is_past_midnight = [](std::string_view cell) {
    return std::ranges::any_of(text::date_orders, [&](text::DateOrder order) {
      const auto local = text::try_local_time(cell, order);
      return local && local->time != std::chrono::floor<std::chrono::days>(local->time);
    });
  };
  auto date = first_with(rows, columns, is_date);
  auto clock = first_with(rows, date ? others : columns, text::try_time_of_day);
  date = date || !clock ? date : first_with(rows, others, is_date);
  TimeColumn time;
  if (date) {
    const auto [column, cell] = *date;
    time = {.kind = Kind::date, .column = column, .zone = zone_in(layout.header()[column])};
    if (const auto local = text::try_local_time(cell, text::DateOrder::dmy); local && local->zone) {
      time.zone = local->zone;
    }
    if (clock && !first_with(rows, {column}, is_past_midnight)) {
      time.clock = clock->first;
      time.zone = time.zone ? time.zone : zone_in(layout.header()[clock->first]);
    }
    time.tells_time_of_day = time.clock || cell.find(':') != std::string_view::npos;
  } else if (clock) {
    time = {.kind = Kind::time_of_day, .column = clock->first};
  }
  if (first_with(rows, others,
                 [](std::string_view cell) { return cell == "AM" || cell == "PM"; })) {
    time.tells_time_of_day = false;
  }
  return time;
}

std::optional<RowTime> date_of_row(const TimeColumn& time, const Record& row,
                                   const Notation& notation) {
  const auto clock = time.clock ? text::try_time_of_day(row.cell(*time.clock)) : Time::duration();
  std::optional<RowTime> found;
  for (const text::DateOrder order : notation.orders()) {
    if (const auto local =
            text::try_local_time(row.cell(time.column), order, notation.orders().size() == 1);
        local && clock) {
      const Time one =
          local->time + *clock - local->zone.value_or(time.zone.value_or(std::chrono::minutes()));
      found = found ? RowTime{std::min(found->earliest, one), std::max(found->latest, one)}
                    : RowTime{one, one};
    }
  }
  return found;
}

}  // namespace

double seconds_in(const std::string& unit) {
  static const std::map<std::string, double> lengths{
      {"us", 1e-6}, {"µs", 1e-6},    {"ms", 1e-3},   {"s", 1},       {"sec", 1},
      {"secs", 1},  {"second", 1},   {"seconds", 1}, {"min", 60},    {"minutes", 60},
      {"h", 3600},  {"hours", 3600}, {"d", 86400},   {"days", 86400}};
  const auto found = lengths.find(text::lower(unit));
  return found != lengths.end() ? found->second : 0;
}

TimeColumn find_time_column(const Layout& layout, RecordReader reader,
                            const std::vector<bool>& is_reading, std::optional<std::size_t> chosen,
                            const std::string& unit) {
  std::vector<std::size_t> others;
  for (std::size_t column = 0; column < is_reading.size(); ++column) {
    if (!is_reading[column]) {
      others.push_back(column);
    }
  }
  const std::vector<std::size_t> columns = chosen ? std::vector{*chosen} : others;
  std::vector<Record> rows;
  for (Record row; rows.size() < rows_to_look_at && reader.next(row);) {
    // A further segment of LabVIEW's has a date in its header.
    if (!layout.is_labview() || is_number(row.cell(0))) {
      rows.push_back(row);
    }
  }
  if (const TimeColumn time = calendar_time(layout, rows, columns, others);
      time.kind != Kind::none) {
    return time;
  }
  std::vector<std::size_t> named;
  std::ranges::copy_if(columns, std::back_inserter(named), [&](std::size_t column) {
    return chosen || is_named_as_time(layout.heading(column));
  });
  if (const auto elapsed = first_with(rows, named, is_number)) {
    return elapsed_time(layout, elapsed->first, elapsed->second, unit);
  }
  // It can still be passed on, and whoever needs its times says that they cannot be read.
  for (const std::size_t column : columns) {
    const std::string name = text::lower(layout.heading(column).name);
    if (chosen || ((is_named_as_time(layout.heading(column)) || name.starts_with("date")) &&
                   !layout.is_labview())) {
      return {.kind = Kind::date, .column = column};
    }
  }
  return {};
}

std::optional<RowTime> time_of_row(const TimeColumn& time, const Record& row,
                                   const Notation& notation) {
  if (time.kind == Kind::date) {
    return date_of_row(time, row, notation);
  }
  std::optional<Time::duration> since;
  double value = 0;
  if (time.kind == Kind::time_of_day) {
    since = text::try_time_of_day(row.cell(time.column));
  } else if (time.kind == Kind::elapsed && time.seconds > 0 &&
             notation.read(row.cell(time.column), value) == Notation::Verdict::number &&
             std::abs(value * time.seconds) < most_unix_time) {
    since = time_from_seconds(value * time.seconds).time_since_epoch();
  }
  if (!since) {
    return std::nullopt;
  }
  const Time one = time.origin.value_or(Time()) + *since;
  return RowTime{one, one};
}

}  // namespace leafwise::logs
