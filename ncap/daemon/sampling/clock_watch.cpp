#include "ncap/daemon/sampling/clock_watch.hpp"

#include <fmt/core.h>

#include <ctime>
#include <utility>

#include "common/text/words.hpp"

namespace leafwise::ncap {
namespace {

/// Below a leap second. Gradual corrections move all the clocks alike.
constexpr std::chrono::milliseconds least_step{500};
/// Far more than lies between two looks.
constexpr std::chrono::minutes least_standstill{1};
/// More than the longest period.
constexpr std::chrono::hours least_notable_pause{25};

Time::duration read_clock(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::microseconds(time.tv_nsec / 1000);
}

std::string length_in_words(Time::duration length) {
  const double seconds = std::chrono::duration<double>(std::chrono::abs(length)).count();
  for (const auto& [size, unit] : {std::pair(86'400, "days"), {3600, "h"}, {60, "min"}}) {
    if (seconds >= 2 * size) {
      return fmt::format("{:.1f} {}", seconds / size, unit);
    }
  }
  return fmt::format("{:.1f} s", seconds);
}

}  // namespace

Clocks read_clocks() {
  Clocks clocks{};
  // A thread that is held up between the clocks would see a step.
  for (int attempt = 0; attempt < 3; ++attempt) {
    const Time::duration before = read_clock(CLOCK_BOOTTIME);
    clocks.time_of_day = now();
    clocks.awake = read_clock(CLOCK_MONOTONIC);
    clocks.up = read_clock(CLOCK_BOOTTIME);
    if (clocks.up - before < least_step / 10) {
      break;
    }
  }
  return clocks;
}

std::optional<std::string> ClockWatch::look(const Clocks& clocks) {
  const Clocks last = std::exchange(last_, clocks);
  const Time::duration passed = clocks.up - last.up;
  std::vector<std::string> news;
  if (const auto asleep = passed - (clocks.awake - last.awake); asleep >= least_step) {
    news.push_back(fmt::format("the system was suspended for {}, and took no samples meanwhile",
                               length_in_words(asleep)));
  }
  if (const auto awake = clocks.awake - last.awake; std::chrono::abs(awake) >= least_standstill) {
    news.push_back(fmt::format("the daemon stood still for {}, or all clocks have jumped so far",
                               length_in_words(awake)));
  }
  const Time expected = last.time_of_day + passed;
  if (const auto step = clocks.time_of_day - expected; std::chrono::abs(step) >= least_step) {
    news.push_back(
        fmt::format("the clock was set {} by {}, from {} to {}; samples bear its time, so check "
                    "that it is right",
                    step > Time::duration() ? "forward" : "back", length_in_words(step),
                    text::iso_time(expected), text::iso_time(clocks.time_of_day)));
  }
  return news.empty() ? std::nullopt : std::optional(text::join(news, ", and "));
}

std::optional<std::string> compare_with_record(Time last_sample, Time time_of_day) {
  const Time::duration pause = time_of_day - last_sample;
  if (pause > -least_step && pause < least_notable_pause) {
    return std::nullopt;
  }
  const bool is_ahead = pause > Time::duration();
  return fmt::format("the clock is {} {} the record's last sample, of {}; {}check that it is right",
                     length_in_words(pause), is_ahead ? "past" : "behind",
                     text::iso_time(last_sample),
                     is_ahead ? "unless the daemon was off so long, " : "");
}

}  // namespace leafwise::ncap
