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

  /// A whole number of `least` to `most` digits, or -1.
  int digits(std::size_t least, std::size_t most) {
    int value = 0;
    std::size_t count = 0;
    for (; count < most && count < rest_.size() && is_digit(rest_[count]); ++count) {
      value = (10 * value) + (rest_[count] - '0');
    }
    rest_.remove_prefix(count);
    return count >= least ? value : -1;
  }

  int after(char separator, std::size_t least, std::size_t most) {
    return take(separator) ? digits(least, most) : -1;
  }

 private:
  std::string_view rest_;
};

std::optional<Time> read_date(Cursor& cursor, std::string_view text) {
  int year = 0;
  int month = 0;
  int day = 0;
  if (text.find('.') <= 2) {
    day = cursor.digits(1, 2);
    month = cursor.after('.', 1, 2);
    year = cursor.after('.', 4, 4);
  } else {
    const char separator = text.find('/') == 4 ? '/' : '-';
    year = cursor.digits(4, 4);
    month = cursor.after(separator, 1, 2);
    day = cursor.after(separator, 1, 2);
  }
  if (year < 0 || month < 0 || day < 0) {
    return std::nullopt;
  }
  const auto date = chrono::year(year) / month / day;
  return date.ok() ? std::optional<Time>(chrono::sys_days(date)) : std::nullopt;
}

std::optional<chrono::microseconds> read_time_of_day(Cursor& cursor) {
  const int hour = cursor.digits(1, 2);
  const int minute = cursor.after(':', 2, 2);
  const int second = cursor.take(':') ? cursor.digits(2, 2) : 0;
  if (hour < 0 || hour > 24 || minute < 0 || minute > 59 || second < 0 || second > 60) {
    return std::nullopt;
  }
  chrono::microseconds time = chrono::seconds((3600 * hour) + (60 * minute) + second);
  if (cursor.take('.') || cursor.take(',')) {
    int weight = 1'000'000;
    for (int digit = cursor.digits(1, 1); digit >= 0; digit = cursor.digits(1, 1)) {
      weight /= 10;
      time += chrono::microseconds(digit * weight);
    }
  }
  const bool east = cursor.take('+');
  if (east || cursor.take('-')) {
    const int zone_hours = cursor.digits(2, 2);
    cursor.take(':');
    const chrono::minutes zone((60 * zone_hours) + cursor.digits(0, 2));
    return zone_hours < 0 ? std::nullopt : std::optional(east ? time - zone : time + zone);
  }
  cursor.take('Z');
  return time;
}

}  // namespace

std::optional<Time> try_time(std::string_view text) {
  const std::string written = plain(text);
  Cursor cursor(written);
  const auto day = read_date(cursor, written);
  if (!day || cursor.at_end()) {
    return day;
  }
  const auto time = cursor.take('T') || cursor.take(' ') ? read_time_of_day(cursor) : std::nullopt;
  return time && cursor.at_end() ? std::optional(*day + *time) : std::nullopt;
}

Time date(std::string_view text) {
  const auto time = try_time(text);
  if (!time) {
    refuse("{} is not a date whose day and month are certain; write it as 2026-12-31", quote(text));
  }
  return *time;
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
