// The daemon's decisions, without its threads and processes, at times that the test sets.

#include "ncap/daemon/sampling/latch.hpp"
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
