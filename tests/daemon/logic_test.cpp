// The daemon's decisions, without its threads and processes, at times that the test sets.

#include "ncap/daemon/sampling/clock_watch.hpp"
#include "ncap/daemon/sampling/latch.hpp"
#include "ncap/daemon/sampling/sample_ages.hpp"
#include "ncap/daemon/sampling/selector.hpp"
#include "ncap/daemon/sampling/timing.hpp"
#include "ncap/host/acquire/local_plugins.hpp"
#include "ncap/host/evaluate/session.hpp"
#include "ncap/host/load/loader.hpp"
#include "tests/daemon/daemon.hpp"
#include "tests/support/paths.hpp"

namespace leafwise::test {
namespace {

using namespace std::chrono_literals;

class LatchedReading : public testing::Test {
 protected:
  void pass(std::chrono::microseconds length) {
    clock += length;
    steady_ += length;
  }
  void put(host::Reading reading, std::uint64_t definition = 0) {
    reading.status = Status::good;
    latch_.put(std::move(reading), {nullptr, definition}, clock, steady_);
  }
  host::Reading take(std::uint64_t definition = 0) {
    return latch_.take(nullptr, definition, 3s, steady_);
  }

  Time clock{std::chrono::days(20'000)};  // NOLINT(misc-non-private-member-variables-in-classes)

 private:
  Clock::time_point steady_{1h};
  ncap::Latch latch_;
};

TEST_F(LatchedReading, IsNewOnceThenHeldAndThenStale) {
  EXPECT_EQ(take().status, Status::missing);
  const Time taken = clock;
  put({.value = 1});
  EXPECT_FALSE(take().held);
  pass(3s);
  EXPECT_TRUE(take().held);
  EXPECT_EQ(take().status, Status::good);
  pass(1us);
  EXPECT_EQ(take().status, Status::stale);
  EXPECT_EQ(take().time, taken);
}

TEST_F(LatchedReading, GetsNoYoungerByBeingRepeated) {
  const Time taken = clock;
  for (int second = 0; second <= 4; ++second) {
    put({.value = 1, .time = taken});
    EXPECT_EQ(take().status, second <= 3 ? Status::good : Status::stale) << second;
    pass(1s);
  }
}

TEST_F(LatchedReading, IsAsOldAsItsDeviceSaysUnlessItIsReplayed) {
  put({.value = 1, .time = clock - 4s});
  EXPECT_EQ(take().status, Status::stale);
  put({.value = 2, .time = clock - 5s, .replayed = true});
  EXPECT_EQ(take().status, Status::good);
  put({.value = 3, .time = clock - 6s, .lifetime = 1min});
  EXPECT_EQ(take().status, Status::good);
}

TEST_F(LatchedReading, AgesWhenTheTimeOfDayIsSetBack) {
  put({.value = 1});
  clock -= 1h;
  pass(4s);
  EXPECT_EQ(take().status, Status::stale);
}

TEST_F(LatchedReading, CountsOnlyUnderTheTedsThatItWasTakenWith) {
  put({.value = 1}, 7);
  EXPECT_EQ(take(8).status, Status::missing);
  EXPECT_EQ(take(7).value, 1);
  put({.value = 2}, 8);
  EXPECT_EQ(take(7).value, 1);
  EXPECT_EQ(take(8).value, 2);
}

TEST(Schedule, ALateSampleShiftsNoneAndThoseLeftOutAreCounted) {
  const Clock::time_point start{1h};
  ncap::Ticker ticker{start};
  ticker.advance(start + 999ms, 1s);
  EXPECT_EQ(ticker.next, start + 1s);
  EXPECT_EQ(ticker.skipped, 0U);
  ticker.advance(start + 4500ms, 1s);
  EXPECT_EQ(ticker.next, start + 5s);
  EXPECT_EQ(ticker.skipped, 3U);
}

TEST(Schedule, OnlyADeviceThatASampleWouldNotWaitForIsAskedEarly) {
  const ncap::Timing timing{.period = 1s};
  EXPECT_EQ(timing.lead(50ms), 0s);
  EXPECT_EQ(timing.lead(500ms), 600ms);
  EXPECT_EQ(ncap::Timing{.period = 20ms}.lead(15ms), 18ms);
}

TEST(Schedule, AJumpOfTheSteadyClockAddsLittleToTheRunningTime) {
  const Clock::time_point start{1h};
  ncap::Stopwatch stopwatch{start};
  stopwatch.advance(start + 10s, 10s);
  EXPECT_EQ(stopwatch.running, 10s);
  stopwatch.advance(start + 10'000h, 10s);
  EXPECT_EQ(stopwatch.running, 31s);
}

constexpr std::chrono::hours one_day{24};
constexpr std::chrono::hours one_year = 365 * one_day;
constexpr Time new_year{std::chrono::sys_days(std::chrono::year(2026) / 1 / 1)};

TEST(ClockWatch, TellsEachStepOnceAndASuspensionApartFromIt) {
  ncap::Clocks clocks{new_year, 1h, 1h};
  ncap::ClockWatch watch(clocks);
  const auto after = [&](Time::duration awake, Time::duration asleep, Time::duration step) {
    clocks = {clocks.time_of_day + awake + asleep + step, clocks.up + awake + asleep,
              clocks.awake + awake};
    return watch.look(clocks).value_or("");
  };
  EXPECT_TRUE(has(after(1s, 0s, one_year),
                  {"forward by 365.0 days", "from 2026-01-01T00:00:01", "to 2027-01-01T00:00:01"}));
  EXPECT_EQ(after(1s, 0s, 0s), "");
  EXPECT_TRUE(has(after(1s, 0s, -one_year), {"back by 365.0 days"}));
  EXPECT_TRUE(has(after(100ms, 0s, -1s), {"back by 1.0 s"}));
  EXPECT_EQ(after(10s, 0s, 10ms), "");
  EXPECT_TRUE(has(after(3h, 0s, 0s), {"stood still for 3.0 h"}));
  const std::string night = after(1s, 8h, 0s);
  EXPECT_TRUE(has(night, {"suspended for 8.0 h"}));
  EXPECT_TRUE(lacks(night, "was set"));
  EXPECT_TRUE(has(after(1s, 8h, 5min), {"suspended for 8.0 h", "forward by 5.0 min"}));
}

TEST(ClockWatch, RemarksOnAStartFarFromTheLastSample) {
  EXPECT_FALSE(ncap::compare_with_record(new_year, new_year + one_day));
  EXPECT_TRUE(has(ncap::compare_with_record(new_year, new_year + one_year).value_or(""),
                  {"365.0 days past"}));
  EXPECT_TRUE(
      has(ncap::compare_with_record(new_year, Time()).value_or(""), {"20454.0 days behind"}));
}

/// A daemon with a sample each hour and a retention of 90 days. The test knows the true time.
class Retained : public testing::Test {
 protected:
  static constexpr std::chrono::hours retention = 90 * one_day;

  /// From a start to a stop. No sample may go before it is truly old.
  void run(
      std::chrono::hours length, const std::function<void()>& each_hour = [] {}) {
    ncap::SampleAges ages(retention, last_id(), {});
    while (ages.unseen() > deleted_) {
      ages.add_earlier(ages.unseen(),
                       samples_.at(static_cast<std::size_t>(ages.unseen() - 1)).stamp);
    }
    ages.end_earlier();
    for (auto running = 0h; running < length; ++running, present_ += 1h) {
      samples_.push_back({present_, present_ + error_});
      ages.add(last_id(), running);
      if (const std::int64_t expired = ages.expired(running); expired > deleted_) {
        deleted_ = expired;
        ASSERT_GT(present_ - samples_.at(static_cast<std::size_t>(expired - 1)).taken, retention);
      }
      each_hour();
    }
  }
  void stay_off(std::chrono::hours length) { present_ += length; }
  void put_clock_off_by(Time::duration error) { error_ = error; }
  void put_clock_to_1970() { error_ = Time() - present_; }

  [[nodiscard]] std::int64_t deleted() const { return deleted_; }
  /// The true age of the oldest sample.
  [[nodiscard]] double days_kept() const {
    const auto age = present_ - samples_.at(static_cast<std::size_t>(deleted_)).taken;
    return std::chrono::duration<double>(age) / one_day;
  }

 private:
  struct Taken {
    Time taken;
    Time stamp;
  };

  [[nodiscard]] std::int64_t last_id() const { return std::ssize(samples_); }

  Time present_ = new_year;
  Time::duration error_{};
  std::vector<Taken> samples_;
  std::int64_t deleted_ = 0;
};

TEST_F(Retained, SamplesGoOnTimeWhileTheClockJumpsAbout) {
  int hour = 0;
  run(200 * one_day, [&] { put_clock_off_by((++hour % 7 - 3) * one_year); });
  EXPECT_NEAR(days_kept(), 90, 0.1);
}

TEST_F(Retained, AClockThatIsWrongForDaysAndOverRestartsCostsNoSample) {
  run(100 * one_day);
  for (const auto error : {one_year, one_year, 0h, -56 * one_year, -56 * one_year, 0h, 2h, 0h}) {
    put_clock_off_by(error);
    run(3 * one_day);
    EXPECT_LT(days_kept(), 90.5);
  }
  // Those from the future go in their turn.
  run(90 * one_day);
  EXPECT_LT(days_kept(), 90.5);
}

TEST_F(Retained, ThreeStepsForwardAndAnyThatAreTakenBackCostNoSample) {
  run(100 * one_day);
  for (int i = 0; i < 20; ++i) {
    put_clock_off_by(i % 2 == 0 ? one_year : 0h);
    run(2h);
  }
  for (int years = 1; years <= 3; ++years) {
    put_clock_off_by(years * one_year);
    run(2h);
  }
  run(one_day);
  EXPECT_LT(days_kept(), 91.5);
}

TEST_F(Retained, AfterAYearOffOldSamplesGoAsNewOnesCome) {
  run(100 * one_day);
  const std::int64_t before = deleted();
  stay_off(one_year);
  run(1h);
  EXPECT_EQ(deleted(), before);
  run(10 * one_day);
  EXPECT_NEAR(static_cast<double>(deleted() - before), 240, 6);
  run(81 * one_day);
  EXPECT_NEAR(days_kept(), 90, 0.5);
}

TEST_F(Retained, ADaemonThatRunsAnHourEachDayKeepsAFewDaysMore) {
  for (int day = 0; day < 200; ++day) {
    run(1h);
    stay_off(23h);
  }
  EXPECT_NEAR(days_kept(), 95, 1);
}

TEST_F(Retained, AClockThatStartsAt1970EachDayDoesNotEndTheRetention) {
  for (int day = 0; day < 200; ++day) {
    put_clock_to_1970();
    run(one_day);
  }
  // The hour across each restart is unknown, and one more is doubted for it.
  EXPECT_NEAR(days_kept(), 90.0 * 24 / 22, 1);
}

TEST(SureTime, AStepBeyondThoseThatAreDoubtedCountsADay) {
  ncap::SureTime time;
  for (const auto interval : {1h, one_year, one_year, one_year, one_year, 2h}) {
    time.add(interval);
  }
  EXPECT_EQ(time.sum(), 27h);
  time.add(-1s);
  EXPECT_EQ(time.sum(), 3h);
}

/// The daemon's loader and selector, on plugins in this process.
class Selected : public testing::Test {
 protected:
  Diagnostics change(const Files& files) {
    for (const auto& [name, content] : files) {
      folder_.write(name, content);
    }
    plugins_.forget_instruments();
    loader_.reread(false);
    loader_.advance();
    ncap::Selection wanted{loader_.rig()};
    for (const auto& [path, file] : loader_.files()) {
      wanted.devices[path] = file.offer();
    }
    return selector_.select(wanted, {});
  }
  [[nodiscard]] const ncap::Configuration& in_use() const { return *selector_.configuration(); }
  [[nodiscard]] Strings devices() const {
    Strings names;
    for (const auto& sheet : in_use().sheets) {
      names.push_back(sheet->name);
    }
    return names;
  }

 private:
  Folder folder_;
  ncap::LocalPlugins plugins_{host::Catalogue({shipped_plugins()})};
  ncap::Loader loader_{folder_.path(), plugins_, ncap::Loading::continuous};
  ncap::Selector selector_;
};

TEST_F(Selected, ANewcomerGivesWayWhicheverFileTheErrorStandsIn) {
  change({{"rig.xml", rig_of({"a", "b"})}, {"m.xml", meter_for("a", "1")}});
  // The clash is reported at m.xml, which sorts later. The other newcomer is not held up.
  const Diagnostics left_out =
      change({{"a (1).xml", meter_for("a", "2")}, {"b.xml", meter_for("b", "2")}});
  EXPECT_EQ(devices(), (Strings{"b", "m"}));
  ASSERT_EQ(left_out.sorted().size(), 1U);
  EXPECT_EQ(left_out.sorted()[0].code, "duplicate-role");
}

TEST_F(Selected, AMeanGoesStaleOverAGapAndThenStartsAgain) {
  change({{"rig.xml", rig(R"x(<Input name="a" role="a" unit="V"/>
                              <Measurand name="m" expression="mean(a, 2)"/>)x")},
          {"a.xml", meter_for("a", "1")}});
  ncap::Session session(in_use().assembly, "test", in_use().definitions);
  session.allow_gaps_of(4s);
  const auto at = [&](std::chrono::seconds time, double value, bool held = false) {
    session.feed({Time(time), {{.value = value, .status = Status::good, .held = held}}});
    return session.estimate(session.assembly().outputs[0]);
  };
  at(0s, 1);
  EXPECT_EQ(at(1s, 3).value, 2);
  EXPECT_EQ(at(5s, 3, true).status, Status::good);
  EXPECT_EQ(at(6s, 3, true).status, Status::stale);
  EXPECT_EQ(at(7s, 10).status, Status::missing);
  EXPECT_EQ(at(8s, 20).value, 15);
}

}  // namespace
}  // namespace leafwise::test
