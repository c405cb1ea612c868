#include "common/text/time.hpp"

#include <algorithm>

#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise {

namespace chrono = std::chrono;

Time now() {
  return chrono::time_point_cast<chrono::microseconds>(chrono::system_clock::now());
}

Time time_from_seconds(double seconds) {
  constexpr double latest = 253402300799;
  return Time(chrono::round<chrono::microseconds>(
      chrono::duration<double>(std::clamp(seconds, -latest, latest))));
}

namespace text {
namespace {

class Cursor {
 public:
  explicit Cursor(std::string_view text) : rest_(text) {}

  [[nodiscard]] bool at_end() const { return rest_.empty(); }

  bool take(char c) {
    const bool found = rest_.starts_with(c);
    rest_.remove_prefix(found ? 1 : 0);
    return found;
  }

  bool take_any(std::string_view characters) {
    return std::ranges::any_of(characters, [&](char c) { return take(c); });
  }

  /// In any letter case.
  bool take_word(std::string_view word) {
    const bool found = equal_ignoring_case(rest_.substr(0, word.size()), word);
    rest_.remove_prefix(found ? word.size() : 0);
    return found;
  }

  struct Field {
    /// -1 if there is none.
    int value = -1;
    /// 0 for a month's name.
    std::size_t digits = 0;
  };

  Field number(std::size_t most) {
    Field field;
    for (; field.digits < std::min(most, rest_.size()) && is_digit(rest_[field.digits]);
         ++field.digits) {
      field.value = (10 * std::max(field.value, 0)) + (rest_[field.digits] - '0');
    }
    rest_.remove_prefix(field.digits);
    return field;
  }

  /// Exactly that many, or -1.
  int digits(std::size_t count) {
    const Field field = number(count);
    return field.digits == count ? field.value : -1;
  }

  Field number_or_month() {
    constexpr std::array<std::string_view, 12> months{
        "january", "february", "march",     "april",   "may",      "june",
        "july",    "august",   "september", "october", "november", "december"};
    for (std::size_t i = 0; i < months.size() && !at_end() && !is_digit(rest_[0]); ++i) {
      if (take_word(months.at(i)) || (i == 8 && take_word("sept")) ||
          take_word(months.at(i).substr(0, 3))) {
        return {static_cast<int>(i) + 1, 0};
      }
    }
    return number(4);
  }

  [[nodiscard]] std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
};

struct WrittenDate {
  std::array<Cursor::Field, 3> fields;
  /// Where the spelling fixes it.
  std::optional<DateOrder> order;
  /// Only custom fixes it.
  bool is_dotted = false;
};

std::optional<WrittenDate> read_date(Cursor& cursor) {
  WrittenDate date;
  auto& [a, b, c] = date.fields;
  const auto separator = [&] {
    const char first = cursor.at_end() ? '\0' : cursor.rest()[0];
    const bool is_there = cursor.take_any("-/.,");
    return cursor.take(' ') || is_there ? first : '\0';
  };
  a = cursor.number_or_month();
  const char first = separator();
  b = cursor.number_or_month();
  const char second = separator();
  c = cursor.number(4);
  const bool has_name = a.digits == 0 || b.digits == 0;
  if (a.value < 0 || b.value < 0 || c.value < 0 || first == '\0' || second == '\0' ||
      (!has_name && (first != second || first == ' ' || first == ','))) {
    return std::nullopt;
  }
  if (a.digits == 4) {
    date.order = DateOrder::ymd;
  } else if (has_name || (c.digits == 4 && first == '.' && b.value <= 12)) {
    date.order = a.digits == 0 ? DateOrder::mdy : DateOrder::dmy;
    date.is_dotted = !has_name;
  }
  return date;
}

std::optional<Time> day_of(const WrittenDate& date, DateOrder order) {
  const auto& [a, b, c] = date.fields;
  const auto& year = order == DateOrder::ymd ? a : c;
  const auto& month = order == DateOrder::mdy ? a : b;
  const int day = std::array{a, b, c}.at(static_cast<std::size_t>(order)).value;
  if ((year.digits != 2 && year.digits != 4) || month.digits > 2 || day > 31) {
    return std::nullopt;
  }
  const int century = year.value < 70 ? 2000 : 1900;
  const auto whole =
      chrono::year(year.value + (year.digits == 2 ? century : 0)) / month.value / day;
  return whole.ok() ? std::optional<Time>(chrono::sys_days(whole)) : std::nullopt;
}

std::optional<Time::duration> read_time_of_day(Cursor& cursor) {
  int hour = cursor.number(2).value;
  const int minute = cursor.take(':') ? cursor.digits(2) : -1;
  const bool has_seconds = cursor.take(':');
  const int second = has_seconds ? cursor.digits(2) : 0;
  Time::duration fraction{};
  if (cursor.take(':')) {
    fraction = chrono::milliseconds(cursor.digits(3));
  } else if (has_seconds && cursor.take_any(".,")) {
    int weight = 1'000'000;
    for (int digit = cursor.digits(1); digit >= 0; digit = cursor.digits(1)) {
      weight /= 10;
      fraction += chrono::microseconds(digit * weight);
    }
  }
  cursor.take(' ');
  if (const bool is_late = cursor.take_word("pm") || cursor.take_word("p.m.");
      is_late || cursor.take_word("am") || cursor.take_word("a.m.")) {
    hour = hour < 0 || hour > 12 ? -1 : (hour % 12) + (is_late ? 12 : 0);
  }
  if (hour < 0 || hour > 24 || minute < 0 || minute > 59 || second < 0 || second > 60 ||
      fraction.count() < 0) {
    return std::nullopt;
  }
  return chrono::seconds((3600 * hour) + (60 * minute) + second) + fraction;
}

}  // namespace

std::optional<chrono::minutes> try_zone(std::string_view text) {
  Cursor cursor(trim(text));
  const bool is_named = cursor.take('Z') || cursor.take_word("UTC") || cursor.take_word("GMT");
  if (is_named && cursor.at_end()) {
    return chrono::minutes();
  }
  const bool is_east = cursor.take('+');
  const int hours = is_east || cursor.take('-') ? cursor.number(2).value : -1;
  cursor.take(':');
  const int minutes = cursor.at_end() ? 0 : cursor.digits(2);
  if (hours < 0 || hours > 14 || minutes < 0 || !cursor.at_end()) {
    return std::nullopt;
  }
  return chrono::minutes(((60 * hours) + minutes) * (is_east ? 1 : -1));
}

std::optional<Time::duration> try_time_of_day(std::string_view text) {
  Cursor cursor(text);
  const auto time = read_time_of_day(cursor);
  return cursor.at_end() ? time : std::nullopt;
}

std::optional<LocalTime> try_local_time(std::string_view text, DateOrder order, bool is_certain) {
  const std::string respelt = width(text) != text.size() ? plain(text) : "";
  Cursor cursor(respelt.empty() ? trim(text) : respelt);
  const auto date = read_date(cursor);
  const bool overrules = date && date->is_dotted && is_certain && order == DateOrder::mdy;
  const auto day =
      date ? day_of(*date, overrules ? order : date->order.value_or(order)) : std::nullopt;
  if (!day || cursor.at_end()) {
    return day ? std::optional(LocalTime{*day}) : std::nullopt;
  }
  cursor.take(',');
  const bool is_parted = cursor.take_any("T _");
  cursor.take(' ');
  const auto time = is_parted ? read_time_of_day(cursor) : std::nullopt;
  const auto zone = try_zone(cursor.rest());
  return time && (zone || cursor.at_end()) ? std::optional(LocalTime{*day + *time, zone})
                                           : std::nullopt;
}

bool fixes_its_order(std::string_view text) {
  Cursor cursor(trim(text));
  const auto date = read_date(cursor);
  return date && date->order;
}

std::optional<Time> try_time(std::string_view text) {
  const std::string written = plain(text);
  Cursor cursor(written);
  const auto date = read_date(cursor);
  if (!date || (date->fields[0].digits != 4 && date->fields[2].digits != 4)) {
    return std::nullopt;
  }
  const auto day_first = try_local_time(written, DateOrder::dmy);
  const auto month_first = try_local_time(written, DateOrder::mdy);
  const auto& one = day_first ? day_first : month_first;
  if (!one || (month_first && month_first->time != one->time)) {
    return std::nullopt;
  }
  return one->time - one->zone.value_or(chrono::minutes());
}

Time date(std::string_view text) {
  const auto time = try_time(text);
  if (!time) {
    refuse("{} is not a date whose day and month are certain; write it as 2026-12-31", quote(text));
  }
  return *time;
}

Time end_date(std::string_view text) {
  const bool is_day = text.find(':') == std::string_view::npos;
  return date(text) + (is_day ? chrono::days(1) - Time::duration(1) : Time::duration());
}

std::string iso_date(Time time) {
  const chrono::year_month_day date(chrono::floor<chrono::days>(time));
  return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
}

std::string iso_time(Time time) {
  const chrono::hh_mm_ss clock(
      chrono::floor<chrono::milliseconds>(time - chrono::floor<chrono::days>(time)));
  return fmt::format("{}T{:02}:{:02}:{:02}.{:03}Z", iso_date(time), clock.hours().count(),
                     clock.minutes().count(), clock.seconds().count(), clock.subseconds().count());
}

}  // namespace text
}  // namespace leafwise
