#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>

#include "ncap/daemon/sampling/published_sample.hpp"

namespace leafwise::ncap {

/// A thread that takes a sample in each period from whatever the instruments have read. A change
/// brings a further sample at once, in which the readings that are not new are held.
class Sampler {
 public:
  using Publish = std::function<void(const std::shared_ptr<const PublishedSample>&)>;

  /// `publish` runs on that thread, and must not wait for anything.
  Sampler(const Timing& timing, Publish publish);
  Sampler(const Sampler&) = delete;
  Sampler& operator=(const Sampler&) = delete;
  ~Sampler();

  /// Returns once the last sample has been published.
  void stop();

  [[nodiscard]] Timing timing() const;
  void set_timing(const Timing& timing);

  /// Before the first sample, where this run follows another: its tares are taken again.
  void resume() { resumes_ = true; }

  /// Returns once a sample under that configuration has been published.
  void sample_under(std::shared_ptr<const Configuration> configuration);

 private:
  void run();
  void adopt(std::shared_ptr<const Configuration> configuration);
  void schedule(Clock::time_point tick, const Timing& timing) const;
  void await_readings(Clock::time_point tick, const Timing& timing) const;
  Sample take_readings();
  void sample(const Timing& timing);

  Publish publish_;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  Timing timing_;
  std::shared_ptr<const Configuration> requested_;
  bool is_stopping_ = false;

  // Only for its own thread.
  std::shared_ptr<const Configuration> configuration_;
  std::unique_ptr<Session> session_;
  bool resumes_ = false;
  std::uint64_t count_ = 0;
  Ticker ticker_;
  Stopwatch stopwatch_{Clock::now()};
  Time last_time_;

  std::thread thread_;
};

}  // namespace leafwise::ncap
