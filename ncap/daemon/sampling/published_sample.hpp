#pragma once

// What the daemon's threads hand each other. Once handed over, none of it changes.

#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "ncap/daemon/sampling/configuration.hpp"
#include "ncap/daemon/sampling/instrument_thread.hpp"
#include "ncap/host/evaluate/report.hpp"

namespace leafwise::ncap {

/// One sample, and all that follows from it.
struct PublishedSample {
  /// Counts from 1 in each run of the daemon.
  std::uint64_t number = 0;
  std::shared_ptr<const Configuration> configuration;
  /// Its time is a whole number of milliseconds, so that it can be asked for as it is printed.
  Report report;
  /// By ChannelId.
  std::vector<host::Reading> readings;
  std::vector<std::pair<double, Status>> values;
  /// For each device.
  std::vector<InstrumentState> instruments;
  /// How many samples have been left out so far, since the one before was not finished.
  std::uint64_t skipped = 0;
  /// For how long this run has taken samples. Unlike the report's time, it never jumps.
  Time::duration running{};
};

struct Health {
  enum class Level { good, unused, degraded, failed };

  Level level = Level::unused;
  std::string reason;

  [[nodiscard]] bool is_faulty() const { return level >= Level::degraded; }
};

std::string_view to_string(Health::Level level);
/// Of the device itself: it is not blamed for its inputs, or for a value out of range.
Health health_of(const PublishedSample& sample, std::size_t device);

/// What is wrong with the files as they are.
struct Findings {
  struct Waiting {
    std::string file;
    std::shared_ptr<const teds::Device> device;
    /// Its first error. Nothing while its plugin is starting.
    std::string reason;
  };

  std::vector<Diagnostic> diagnostics;
  /// The devices whose files are there, with no version in use.
  std::vector<Waiting> waiting;
};

}  // namespace leafwise::ncap
