#include "common/logs/time_column.hpp"

#include <algorithm>
#include <map>

#include "common/logs/cells.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

using Kind = TimeColumn::Kind;

constexpr int rows_to_look_at = 50;
/// 2001-09-09. No run lasts that long, so such a time counts from 1970.
constexpr double least_unix_time = 1e9;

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

bool is_named_as_time(const Heading& heading) {
  const std::string name = text::lower(heading.name);
  const auto starts = [&](const char* word) { return name.starts_with(word); };
  return name == "x_value" || (name == "t" && seconds_in(heading.unit) > 0) ||
         std::ranges::any_of(
             std::array{"time", "elapsed", "zeit", "temps", "tiempo", "unix", "epoch"}, starts);
}

TimeColumn elapsed_time(const Layout& layout, std::size_t column, std::string_view first) {
  const Heading& heading = layout.heading(column);
  TimeColumn time{.kind = Kind::elapsed, .column = column, .seconds = seconds_in(heading.unit)};
  const double value = text::try_number(first, text::DecimalMark::point).value_or(0);
  if (layout.is_labview() && column == 0) {
    time.seconds = 1;
    time.origin = text::try_time(layout.setting("Date") + " " + layout.setting("Time"));
  } else if (const std::size_t bar = heading.name.rfind('_');
             heading.unit.empty() && bar != std::string::npos) {
    time.seconds = seconds_in(heading.name.substr(bar + 1));
  }
  if (!time.origin && value * time.seconds >= least_unix_time) {
    time.origin = Time();
  }
  return time;
}

TimeColumn time_column_of(const Layout& layout, const Record& row,
                          const std::vector<std::size_t>& columns, bool is_chosen) {
  const auto first = [&](auto holds) {
    const auto found =
        std::ranges::find_if(columns, [&](std::size_t i) { return holds(row.cell(i)); });
    return found != columns.end() ? std::optional(*found) : std::nullopt;
  };
  const auto is_time_of_day = [](std::string_view cell) {
    return text::try_time_of_day(cell).has_value();
  };
  if (const auto date = first(is_date)) {
    TimeColumn time{.kind = Kind::date, .column = *date, .zone = zone_in(layout.header()[*date])};
    if (const auto local = text::try_local_time(row.cell(*date), text::DateOrder::dmy);
        local && local->zone) {
      time.zone = local->zone;
    }
    for (const std::size_t beside : {*date + 1, *date - 1}) {
      if (!time.clock && row.cell(*date).find(':') == std::string_view::npos &&
          beside < layout.header().size() && is_time_of_day(row.cell(beside))) {
        time.clock = beside;
        time.zone = time.zone ? time.zone : zone_in(layout.header()[beside]);
      }
    }
    return time;
  }
  if (const auto clock = first(is_time_of_day)) {
    return {.kind = Kind::time_of_day, .column = *clock};
  }
  for (const std::size_t column : columns) {
    if ((is_chosen || is_named_as_time(layout.heading(column))) && is_number(row.cell(column))) {
      return elapsed_time(layout, column, row.cell(column));
    }
  }
  return {};
}

std::optional<RowTime> date_of_row(const TimeColumn& time, const Record& row,
                                   const Notation& notation) {
  const auto clock = time.clock ? text::try_time_of_day(row.cell(*time.clock)) : Time::duration();
  std::optional<RowTime> found;
  for (const text::DateOrder order : notation.orders()) {
    if (const auto local = text::try_local_time(row.cell(time.column), order); local && clock) {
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

TimeColumn find_time_column(const Layout& layout, RecordReader rows,
                            const std::vector<std::size_t>& readings,
                            std::optional<std::size_t> chosen) {
  std::vector<bool> is_reading(layout.header().size());
  for (const std::size_t column : readings) {
    is_reading[column] = true;
  }
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < is_reading.size(); ++column) {
    if (chosen ? column == *chosen : !is_reading[column]) {
      columns.push_back(column);
    }
  }
  Record row;
  for (int count = 0; count < rows_to_look_at && rows.next(row); ++count) {
    if (const TimeColumn time = time_column_of(layout, row, columns, chosen.has_value());
        time.kind != Kind::none) {
      return time;
    }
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
             notation.read(row.cell(time.column), value) == Notation::Verdict::number) {
    since = time_from_seconds(value * time.seconds).time_since_epoch();
  }
  if (!since) {
    return std::nullopt;
  }
  const Time one = time.origin.value_or(Time()) + *since;
  return RowTime{one, one};
}

}  // namespace leafwise::logs
