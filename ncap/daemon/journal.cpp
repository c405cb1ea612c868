#include "ncap/daemon/journal.hpp"

#include <spdlog/async.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "common/text/words.hpp"
#include "framework/gum/warning_codes.hpp"
#include "ncap/daemon/sampling/clock_watch.hpp"
#include "ncap/output/figures.hpp"

namespace leafwise::ncap {
namespace {

constexpr std::size_t most_lines_waiting = 4096;

std::string describe_device(const DeviceVersion& version) {
  const teds::Device& device = *version.device;
  const std::string facts = join_stated(
      {device.place.file, device.serial.empty() ? "" : "serial " + device.serial,
       version.plugin ? fmt::format("plugin {} {}, build {}", device.plugin,
                                    version.plugin->info.version, version.plugin->digest)
                      : ""});
  return fmt::format("device {} ({})", text::quote(device.name), facts);
}

/// A garbled reply may differ each time.
constexpr std::size_t most_causes = 8;

std::string without_figures(std::string reason) {
  std::erase_if(reason, text::is_digit);
  return reason;
}

}  // namespace

struct Journal::Sink {
  /// The thread writes what waits, and ends, before the logger goes.
  ~Sink() { thread.reset(); }

  std::shared_ptr<spdlog::details::thread_pool> thread =
      std::make_shared<spdlog::details::thread_pool>(most_lines_waiting, 1);
  std::shared_ptr<spdlog::async_logger> logger = std::make_shared<spdlog::async_logger>(
      "ncap", std::make_shared<spdlog::sinks::stderr_sink_st>(), thread,
      spdlog::async_overflow_policy::overrun_oldest);
  /// systemd adds the time itself, and takes the level from a prefix.
  bool is_for_systemd = std::getenv("NOTIFY_SOCKET") != nullptr &&  // NOLINT(concurrency-mt-unsafe)
                        std::getenv("JOURNAL_STREAM") != nullptr;   // NOLINT(concurrency-mt-unsafe)
};

Journal::Journal() : sink_(std::make_shared<Sink>()) {
  sink_->logger->set_pattern(sink_->is_for_systemd ? "%v" : "%Y-%m-%dT%H:%M:%S.%eZ %v",
                             spdlog::pattern_time_type::utc);
}

void Journal::say(Level level, const std::string& line) const {
  constexpr std::array priorities{"<6>", "<4>", "<3>"};
  const char* prefix = sink_->is_for_systemd ? priorities.at(static_cast<std::size_t>(level)) : "";
  sink_->logger->info(prefix + text::printable(line));
}

void Journal::follow(const std::shared_ptr<const PublishedSample>& sample) {
  const bool is_like_last = last_ && last_->configuration == sample->configuration;
  std::map<std::string_view, const Outcome*> earlier;
  if (!is_like_last) {
    follow_configuration(*sample->configuration);
    for (const Outcome& outcome :
         last_ ? std::span(last_->report.outcomes) : std::span<Outcome>()) {
      earlier[outcome.result.name] = &outcome;
    }
  }
  follow_devices(*sample);
  for (std::size_t i = 0; i < sample->report.outcomes.size(); ++i) {
    const Outcome& outcome = sample->report.outcomes[i];
    follow_result(outcome,
                  is_like_last ? &last_->report.outcomes[i] : earlier[outcome.result.name]);
  }
  if (sample->skipped > 0 && (!last_ || last_->skipped == 0)) {
    say(Level::warning,
        "a sample was left out, as the one before took too long; the metrics count further ones");
  }
  last_ = sample;
}

void Journal::follow_configuration(const Configuration& configuration) {
  const Selection nothing;
  const Selection& before = last_ ? last_->configuration->selection : nothing;
  const Selection& present = configuration.selection;
  if (before.rig != present.rig) {
    say(Level::info, fmt::format("rig {} ({}) is {}, with {}", text::quote(present.rig->rig.name),
                                 present.rig->rig.place.file, before.rig ? "changed" : "in use",
                                 text::count(configuration.assembly.outputs.size(), "result")));
  }
  for (const auto& [file, version] : before.devices) {
    if (!present.devices.contains(file)) {
      say(Level::info, describe_device(*version) + " is removed");
      health_.erase(file);
      causes_.erase(file);
    }
  }
  for (const auto& [file, version] : present.devices) {
    const auto known = before.devices.find(file);
    if (known == before.devices.end() || known->second != version) {
      say(Level::info, describe_device(*version) +
                           (known == before.devices.end() ? " is added" : " is changed"));
    }
  }
}

void Journal::follow_devices(const PublishedSample& sample) {
  for (std::size_t i = 0; i < sample.instruments.size(); ++i) {
    const teds::Device& device = *sample.configuration->devices[i].version->device;
    const Health health = health_of(sample, i);
    const Health before = std::exchange(health_[device.place.file], health);
    std::set<std::string>& causes = causes_[device.place.file];
    if (!health.is_faulty()) {
      causes.clear();
    }
    const bool has_new_cause = health.is_faulty() && causes.size() < most_causes &&
                               causes.insert(without_figures(health.reason)).second;
    if (health.is_faulty() && (health.level != before.level || has_new_cause)) {
      say(Level::error,
          fmt::format("device {} {}: {}", text::quote(device.name),
                      health.level == Health::Level::failed ? "has failed" : "is degraded",
                      health.reason));
    } else if (health.level == Health::Level::good && before.is_faulty()) {
      say(Level::info, fmt::format("device {} is good again", text::quote(device.name)));
    }
  }
}

void Journal::follow_result(const Outcome& outcome, const Outcome* before) const {
  const Result& result = outcome.result;
  const auto tell = [&](Level level, const std::string& news) {
    say(level, fmt::format("result {} {}", text::quote(result.name), news));
  };
  const Status earlier = before != nullptr ? before->result.status : Status::good;
  if (result.status != earlier && result.status == Status::good) {
    tell(Level::info, "is good again");
  } else if (result.status != earlier) {
    tell(Level::warning, fmt::format("is {}: {}", to_string(result.status), result.reason));
  }
  if (before != nullptr && result.status < Status::overload &&
      outcome.channels != before->channels &&
      (earlier < Status::overload || !before->channels.empty())) {
    tell(Level::info,
         "now comes from " + text::list(transformed(outcome.channels, &ServingChannel::name)));
  }
  for (const auto& [code, message] : result.warnings) {
    // These come and go with the noise.
    const bool flickers = code == warning_code::nonlinear || code == warning_code::autocorrelated;
    if (!flickers && (before == nullptr ||
                      std::ranges::count(before->result.warnings, code, &Warning::code) == 0)) {
      tell(Level::warning, fmt::format("has the warning {}: {}", code, message));
    }
  }
}

void Journal::follow(const Findings& findings) {
  std::set<std::string> present;
  bool has_errors = false;
  for (const Diagnostic& diagnostic : findings.diagnostics) {
    const bool is_error = diagnostic.severity == Severity::error;
    has_errors = has_errors || is_error;
    if (const std::string line = to_string(diagnostic);
        present.insert(line).second && !diagnostics_.contains(line)) {
      say(is_error ? Level::error : Level::warning, line);
    }
  }
  if (std::exchange(had_errors_, has_errors) && !has_errors) {
    say(Level::info, "the files have no more errors");
  }
  diagnostics_ = std::move(present);
}

void Journal::follow(const RecordState& state) {
  if (state.resumed_after && state.resumed_after != record_.resumed_after) {
    if (const auto remark = compare_with_record(*state.resumed_after, now())) {
      say(Level::warning, *remark);
    }
  }
  if (state.deleted.samples > record_.deleted.samples) {
    say(Level::info,
        fmt::format("the retention has deleted {}, up to that of {}",
                    text::count(state.deleted.samples - record_.deleted.samples, "sample"),
                    text::iso_time(state.deleted.last)));
  }
  if (!state.retention_fault.empty() && state.retention_fault != record_.retention_fault) {
    say(Level::error, state.retention_fault);
  }
  if (!state.fault.empty() && state.fault != record_.fault) {
    say(Level::error, state.fault + ". Measuring goes on, and samples wait in memory");
  }
  if (state.dropped > record_.dropped && record_.dropped == dropped_before_) {
    say(Level::error, "too many samples wait for the record, and the oldest are being dropped");
  }
  if (state.fault.empty() && !record_.fault.empty()) {
    say(Level::info, fmt::format("the record is being written again, and has lost {}",
                                 text::count(state.dropped - dropped_before_, "sample")));
    dropped_before_ = state.dropped;
  }
  if (state.renewals != record_.renewals) {
    say(Level::info, "the record was renamed or removed; it is complete, and a new one is begun");
  }
  record_ = state;
}

void Journal::follow(const UplinkState& state) {
  if (state.is_connected && !uplink_.is_connected) {
    say(Level::info, "connected to the broker " + state.broker);
  }
  if (state.faults().empty() || (state.is_connected && !uplink_.is_connected)) {
    uplink_faults_.clear();
  }
  for (const std::string& fault : state.faults()) {
    if (uplink_faults_.insert(fault).second) {
      say(Level::error, fault);
    }
  }
  if (state.twin.empty() && !uplink_.twin.empty() && state.is_connected) {
    say(Level::info, "the other host of this name is gone");
  }
  const bool drops = state.dropped > uplink_.dropped;
  if (drops && !is_dropping_) {
    say(Level::error,
        "results are being dropped before the broker has them; the metrics count them");
  }
  is_dropping_ = drops || (is_dropping_ && !state.faults().empty());
  uplink_ = state;
}

}  // namespace leafwise::ncap
