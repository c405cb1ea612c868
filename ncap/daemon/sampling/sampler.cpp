#include "ncap/daemon/sampling/sampler.hpp"

#include <algorithm>

namespace leafwise::ncap {
namespace {

/// The identities of the channels that rank below one whose device has yet to answer.
std::vector<std::string> stand_ins(const Configuration& configuration, const Sample& sample) {
  std::vector<std::string> identities;
  for (const Configuration::Device& device : configuration.devices) {
    for (const std::size_t position : device.read) {
      const ChannelId id = device.first + position;
      if (sample.readings[id].time) {
        continue;
      }
      const auto ranked =
          configuration.roles.offering(configuration.roles.offers()[id].channel->role);
      for (const ChannelId lower : std::span(std::ranges::find(ranked, id), ranked.end())) {
        if (const auto& built = configuration.assembly.channels[lower]) {
          identities.push_back(built->identity);
        }
      }
    }
  }
  return identities;
}

}  // namespace

Sampler::Sampler(const Timing& timing, Publish publish)
    : publish_(std::move(publish)), timing_(timing), thread_([this] { run(); }) {}

Sampler::~Sampler() {
  stop();
}

void Sampler::stop() {
  {
    const std::scoped_lock lock(mutex_);
    is_stopping_ = true;
  }
  changed_.notify_all();
  if (thread_.joinable()) {
    thread_.join();
  }
}

Timing Sampler::timing() const {
  const std::scoped_lock lock(mutex_);
  return timing_;
}

void Sampler::set_timing(const Timing& timing) {
  const std::scoped_lock lock(mutex_);
  timing_ = timing;
  changed_.notify_all();
}

void Sampler::sample_under(std::shared_ptr<const Configuration> configuration) {
  std::unique_lock lock(mutex_);
  requested_ = std::move(configuration);
  changed_.notify_all();
  changed_.wait(lock, [&] { return !requested_; });
}

void Sampler::run() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return requested_ || is_stopping_; });
  Timing timing = timing_;
  Clock::time_point& tick = ticker_.next = Clock::now() + timing.period;
  while (!is_stopping_) {
    const auto requested = requested_;
    if (timing.period != timing_.period) {
      tick = Clock::now() + timing_.period;
    }
    timing = timing_;
    lock.unlock();

    if (requested && requested != configuration_) {
      adopt(requested);
      schedule(tick, timing);
    }
    const bool is_due = Clock::now() >= tick;
    if (is_due) {
      await_readings(tick, timing);
    }
    if (is_due || requested) {
      sample(timing);
    }
    if (is_due) {
      ticker_.advance(Clock::now(), timing.period);
    }
    schedule(tick, timing);

    lock.lock();
    if (requested) {
      requested_.reset();
      changed_.notify_all();
    }
    changed_.wait_until(lock, tick,
                        [&] { return requested_ || is_stopping_ || timing != timing_; });
  }
}

void Sampler::adopt(std::shared_ptr<const Configuration> configuration) {
  if (session_) {
    session_->replace(configuration->assembly, configuration->rig.name, configuration->definitions);
  } else {
    session_ = std::make_unique<Session>(configuration->assembly, configuration->rig.name,
                                         configuration->definitions);
    if (resumes_) {
      session_->resume();
    }
  }
  session_->call_monte_carlo("--monte-carlo");
  configuration_ = std::move(configuration);
}

void Sampler::schedule(Clock::time_point tick, const Timing& timing) const {
  for (const Configuration::Device& device : configuration_->devices) {
    if (InstrumentThread* instrument = thread_of(*device.version)) {
      instrument->schedule(tick, timing);
    }
  }
}

void Sampler::await_readings(Clock::time_point tick, const Timing& timing) const {
  const auto deadline = Clock::now() + timing.grace();
  for (const Configuration::Device& device : configuration_->devices) {
    if (InstrumentThread* instrument = thread_of(*device.version)) {
      instrument->await_readings(tick, deadline);
    }
  }
}

Sample Sampler::take_readings() {
  using std::chrono::milliseconds;
  const Configuration& configuration = *configuration_;
  Sample sample{std::chrono::floor<milliseconds>(now()),
                std::vector<host::Reading>(configuration.drivers.size())};
  // No two samples have one time.
  if (sample.time <= last_time_ && sample.time > last_time_ - milliseconds(10)) {
    sample.time = last_time_ + milliseconds(1);
  }
  last_time_ = sample.time;
  for (const auto& [version, first, read, tim_id] : configuration.devices) {
    const auto readings = std::span(sample.readings).subspan(first, version->definitions.size());
    if (InstrumentThread* instrument = thread_of(*version)) {
      instrument->take(version->setup.get(), version->definitions, read, readings);
    }
    for (std::size_t i = 0; i < readings.size(); ++i) {
      if (std::string& reason = readings[i].reason; readings[i].status != Status::good) {
        reason = configuration.roles.offers()[first + i].name() + ": " +
                 (reason.empty() ? "nothing reads it" : reason);
      }
    }
  }
  return sample;
}

void Sampler::sample(const Timing& timing) {
  Sample sample = take_readings();
  stopwatch_.advance(Clock::now(), timing.period);
  Session& session = *session_;
  Clock::duration longest = timing.stale;
  for (const host::Reading& reading : sample.readings) {
    longest = std::max<Clock::duration>(longest, reading.lifetime);
  }
  session.allow_gaps_of(std::chrono::ceil<Time::duration>(longest + timing.period));
  session.pass_over(stand_ins(*configuration_, sample));
  session.feed(sample);
  auto published = std::make_shared<PublishedSample>(
      PublishedSample{.number = ++count_,
                      .configuration = configuration_,
                      .report = make_report(configuration_->rig, session, sample.time, {}),
                      .readings = std::move(sample.readings),
                      .skipped = ticker_.skipped,
                      .running = std::chrono::floor<Time::duration>(stopwatch_.running)});
  for (const auto& built : configuration_->assembly.channels) {
    published->values.push_back(built ? session.channel_value(*built)
                                      : std::pair(no_value, Status::missing));
  }
  for (const Configuration::Device& device : configuration_->devices) {
    InstrumentThread* instrument = thread_of(*device.version);
    published->instruments.push_back(instrument != nullptr ? instrument->state()
                                                           : InstrumentState());
  }
  publish_(std::move(published));
}

}  // namespace leafwise::ncap
