#include "common/logs/time_column.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <ranges>

#include "common/logs/cells.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

using Kind = TimeColumn::Kind;

using Texts = Layout::Texts;

/// 2001-09-09. No run lasts that long, so such a time counts from 1970.
constexpr double least_unix_time = 1e9;
constexpr double day = 86400;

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

/// From 1982 to 2119 in a spreadsheet. Counted from 1970, such days would lie beyond 2052.
bool is_day_number(double value) {
  return value >= 30'000 && value < 80'000;
}

/// The length of the unit in which that is a Unix time from 2001 to 2049. Else 0.
double unit_of_unix_time(double value) {
  for (const double seconds : {1.0, 1e-3, 1e-6, 1e-9}) {
    if (value * seconds >= least_unix_time && value * seconds < 2.5 * least_unix_time) {
      return seconds;
    }
  }
  return 0;
}

/// Those of the first rows that have one.
std::vector<double> numbers_in(const Layout& layout, std::size_t column) {
  std::vector<double> numbers;
  for (const Texts& row : layout.sample()) {
    if (const auto value = try_either_mark(split_quantity(row[column]).number)) {
      numbers.push_back(*value);
    }
  }
  return numbers;
}

bool rises_evenly(const std::vector<double>& values) {
  const double step =
      values.size() < 3 ? 0 : (values.back() - values[0]) / static_cast<double>(values.size() - 1);
  return step > 0 && std::ranges::adjacent_find(values, [&](double a, double b) {
                       return std::abs(b - a - step) > step / 2;
                     }) == values.end();
}

std::optional<Time> labview_origin(const Layout& layout) {
  return text::try_time(layout.setting("Date") + " " + layout.setting("Time"));
}

TimeColumn elapsed_time(const Layout& layout, std::size_t column, const std::string& unit) {
  const Heading& heading = layout.heading(column);
  const std::vector<double> values = numbers_in(layout, column);
  const double value = values.empty() ? 0 : values.front();
  TimeColumn time{.kind = Kind::elapsed, .column = column, .seconds = seconds_in(heading.unit)};
  if (layout.is_labview() && column == 0) {
    time.seconds = 1;
    time.origin = labview_origin(layout);
  } else if (heading.unit.empty()) {
    const std::size_t gap = heading.name.find_last_of("_ ");
    time.seconds = gap != std::string::npos ? seconds_in(heading.name.substr(gap + 1)) : 0;
    if (time.seconds == 0) {
      time.seconds =
          is_named_as_date(heading) && is_day_number(value) ? day : unit_of_unix_time(value);
    }
  }
  time.seconds = unit.empty() ? time.seconds : seconds_in(unit);
  time.counts_days = time.seconds == day && is_day_number(value);
  if (time.counts_days) {
    time.origin = std::chrono::sys_days(std::chrono::year(1899) / 12 / 30);
  } else if (!time.origin && value * time.seconds >= least_unix_time) {
    time.origin = Time();
  }
  return time;
}

/// In seconds, that of the last setting with one of those keys. `bare` is the unit of a number
/// that states none.
std::optional<double> span_of(const Layout& layout, std::string_view keys, double bare) {
  for (const Setting& setting : std::views::reverse(layout.settings())) {
    const std::string written = setting.value();
    const auto [number, unit] = split_quantity(written);
    const auto value = try_either_mark(number);
    if (value && text::is_among(bare_key(setting.key()), keys)) {
      const std::string stated =
          unit.empty() ? split_heading(setting.key(), layout.is_unit()).unit : std::string(unit);
      const std::map<std::string, double> rates{{"Hz", 1}, {"kHz", 1e3}, {"MHz", 1e6}};
      if (const auto rate = rates.find(stated); rate != rates.end()) {
        return 1 / (*value * rate->second);
      }
      const double seconds = stated.empty() ? bare : seconds_in(stated);
      return seconds > 0 ? std::optional(*value * seconds) : std::nullopt;
    }
  }
  return std::nullopt;
}

/// From a start and an increment among the settings.
TimeColumn counted_time(const Layout& layout, const std::vector<bool>& is_reading) {
  const auto& settings = layout.settings();
  const auto axis = std::ranges::find_if(settings, is_key_of_time_units, &Setting::key);
  // Oscilloscopes and LabVIEW give bare seconds, unless they show a spectrum.
  const double bare = axis == settings.end() || seconds_in(axis->value()) == 1 ? 1 : 0;
  auto increment = span_of(layout, "increment xincrement xincr deltax hresolution", bare);
  increment = increment ? increment
                        : span_of(layout,
                                  "dt deltat interval sampleinterval samplinginterval sampleperiod "
                                  "samplingperiod sampling samplerate samplingrate",
                                  axis == settings.end() ? 0 : bare);
  if (!increment || !std::isnormal(*increment) || *increment < 0) {
    return {};
  }
  const std::vector<double> first = numbers_in(layout, 0);
  TimeColumn time{.kind = Kind::elapsed, .seconds = 1};
  time.steps = {span_of(layout, "start x0 t0 xstart xzero hoffset", bare).value_or(0), *increment,
                !is_reading[0] && is_counter(layout, 0) && !first.empty() && first[0] == 0};
  if (layout.is_labview()) {
    time.origin = labview_origin(layout);
  }
  return time;
}

/// Of a column that is not named as a time.
TimeColumn unnamed_time(const Layout& layout, const std::vector<bool>& is_reading,
                        const std::string& unit) {
  std::vector<std::size_t> columns = layout.shape().figure_columns();
  std::erase_if(columns, [&](std::size_t column) {
    return column >= is_reading.size() || layout.holds_settings(column) ||
           is_counter(layout, column);
  });
  if (columns.size() < 2 || is_reading[columns[0]]) {
    return {};
  }
  const Heading& heading = layout.heading(columns[0]);
  const std::vector<double> values = numbers_in(layout, columns[0]);
  if (values.empty() || !std::ranges::is_sorted(values)) {
    return {};
  }
  // A few rising periods or rise times are readings.
  constexpr std::size_t many = 10;
  const bool is_clock = values[0] <= 0 || values.size() >= many || heading.name.empty() ||
                        seconds_in(heading.name) > 0;
  const bool is_sure = (seconds_in(heading.unit) > 0 && values.back() > values[0] && is_clock) ||
                       (heading.name.empty() && unit_of_unix_time(values[0]) > 0);
  if (!is_sure && !(heading.unit.empty() && rises_evenly(values) &&
                    (heading.name.empty() || text::is_one_of(heading.name, "t x")))) {
    return {};
  }
  TimeColumn time = elapsed_time(layout, columns[0], unit);
  time.is_presumed = !is_sure;
  return time;
}

void find_fraction(const Layout& layout, const std::vector<std::size_t>& others, TimeColumn& time) {
  const std::size_t whole = time.clock.value_or(time.column);
  const auto has_fraction = [&](const Texts& row) {
    const std::size_t colon = row[whole].rfind(':');
    return row[whole].find_first_of(".,", colon == std::string::npos ? 0 : colon) !=
               std::string::npos ||
           std::ranges::count(row[whole], ':') > 2;
  };
  if (std::ranges::any_of(layout.sample(), has_fraction) ||
      (time.kind == Kind::elapsed && time.seconds != 1)) {
    return;
  }
  for (const std::size_t column : others) {
    const Heading& heading = layout.heading(column);
    const std::string name = bare_key(heading.name);
    const bool is_next = column == whole + 1;
    double seconds = name.starts_with("fraction") || name.starts_with("subsec") ? 1 : 0;
    if (text::is_among(name, "ms msec millis millisec millisecond milliseconds millitm")) {
      seconds = 1e-3;
    } else if (text::is_among(name, "us usec micros microsecond microseconds")) {
      seconds = 1e-6;
    } else if (is_next && name == "sec") {
      seconds = 1;
    }
    const std::vector<double> values =
        seconds > 0 ? numbers_in(layout, column) : std::vector<double>();
    if (!values.empty() && !time.uses(column) && (is_next || seconds == 1) &&
        std::ranges::all_of(values, [&](double x) { return x >= 0 && x * seconds < 1; })) {
      time.fraction = column;
      time.fraction_seconds = seconds;
      return;
    }
  }
}

/// The first of the `columns` in which some row has such a cell.
template <class Holds>
std::optional<std::pair<std::size_t, std::string_view>> first_with(
    const std::vector<Texts>& rows, const std::vector<std::size_t>& columns, Holds holds) {
  for (const std::size_t column : columns) {
    for (const Texts& row : rows) {
      if (holds(row[column])) {
        return std::pair(column, std::string_view(row[column]));
      }
    }
  }
  return std::nullopt;
}

/// `others` may hold the half of the time that `columns` lack.
TimeColumn calendar_time(const Layout& layout, const std::vector<Texts>& rows,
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
  const auto is_half = [](std::string_view cell) { return text::is_one_of(cell, "AM PM"); };
  if (const auto half = first_with(rows, others, is_half); half && time.kind != Kind::none) {
    time.half_of_day = half->first;
  }
  const std::string heading =
      time.kind == Kind::time_of_day ? text::lower(layout.header()[time.column]) : "";
  time.lacks_hours =
      heading.find("m:s") != std::string::npos && heading.find("h:m") == std::string::npos;
  return time;
}

TimeColumn whole_time(const Layout& layout, const std::vector<bool>& is_reading,
                      const std::vector<std::size_t>& others, std::optional<std::size_t> chosen,
                      const std::string& unit) {
  std::vector<std::size_t> columns = chosen ? std::vector{*chosen} : others;
  // Another date may be that of a calibration.
  std::ranges::stable_partition(columns, [&](std::size_t column) {
    const Heading& heading = layout.heading(column);
    return is_named_as_time(heading) || is_named_as_date(heading) ||
           bare_key(heading.name).find("time") != std::string::npos;
  });
  if (const TimeColumn time = calendar_time(layout, layout.sample(), columns, others);
      time.kind != Kind::none) {
    return time;
  }
  const auto is_named = [&](std::size_t column) {
    const Heading& heading = layout.heading(column);
    return chosen || is_named_as_time(heading) ||
           (text::lower(heading.name) == "t" && seconds_in(heading.unit) > 0);
  };
  for (const std::size_t column : columns) {
    const std::vector<double> values = numbers_in(layout, column);
    if (!values.empty() && (is_named(column) || (is_named_as_date(layout.heading(column)) &&
                                                 is_day_number(values[0])))) {
      return elapsed_time(layout, column, unit);
    }
  }
  // It can still be passed on, and whoever needs its times says that they cannot be read.
  for (const std::size_t column : columns) {
    if (chosen || layout.shape().kind(column) == CellKind::time ||
        ((is_named(column) || is_named_as_date(layout.heading(column))) && !layout.is_labview())) {
      return {.kind = Kind::date, .column = column};
    }
  }
  const TimeColumn time = unnamed_time(layout, is_reading, unit);
  return time.kind != Kind::none ? time : counted_time(layout, is_reading);
}

}  // namespace

bool TimeColumn::uses(std::size_t other) const {
  return kind != Kind::none && ((other == column && (!steps || steps->has_counter)) ||
                                other == clock || other == fraction || other == half_of_day);
}

bool is_counter(const Layout& layout, std::size_t column) {
  const std::string& cell = layout.header()[column];
  const Texts& units = layout.units_row();
  if (text::is_among(cell, "# RECORD Scan X_Value") || cell == "Record #" || cell == "Sweep #") {
    return true;
  }
  const bool is_named =
      text::is_among(bare_key(cell),
                     "index no nr num number sample samples sampleno samplenumber point points "
                     "record recordno row scan scannumber seq sequence datapoint") ||
      (column < units.size() && units[column] == "Sequence");
  if (!is_named) {
    return false;
  }
  const std::vector<double> values = numbers_in(layout, column);
  return std::ranges::adjacent_find(values, [](double a, double b) { return b != a + 1; }) ==
         values.end();
}

double seconds_in(const std::string& unit) {
  static const std::map<std::string, double> lengths{
      {"ns", 1e-9}, {"us", 1e-6},    {"μs", 1e-6}, {"msec", 1e-3},  {"hr", 3600},  {"µs", 1e-6},
      {"ms", 1e-3}, {"s", 1},        {"sec", 1},   {"secs", 1},     {"second", 1}, {"seconds", 1},
      {"min", 60},  {"minutes", 60}, {"h", 3600},  {"hours", 3600}, {"d", 86400},  {"days", 86400}};
  const auto found = lengths.find(text::lower(unit));
  return found != lengths.end() ? found->second : 0;
}

TimeColumn find_time_column(const Layout& layout, const std::vector<bool>& is_reading,
                            std::optional<std::size_t> chosen, const std::string& unit) {
  std::vector<std::size_t> others;
  for (std::size_t column = 0; column < is_reading.size(); ++column) {
    if (!is_reading[column] && !layout.holds_settings(column)) {
      others.push_back(column);
    }
  }
  TimeColumn time = whole_time(layout, is_reading, others, chosen, unit);
  if (time.kind != Kind::none && !time.steps) {
    find_fraction(layout, others, time);
  }
  return time;
}

}  // namespace leafwise::logs
