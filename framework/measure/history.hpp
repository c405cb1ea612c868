#pragma once

// The state of mean(x, n) and first(x). It is kept outside the program, by name and in terms of
// whole leaves, so that it outlives a recompilation. running_sums.hpp has the mathematics of a
// mean.
//
// first(x) keeps the leaves that stay the same, and makes a copy of each other one. A copy's
// identity holds its sample, so it cancels only against a copy from that sample.
//
// The past counts only while x means what it meant, and the channels that served are as they were.

#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "common/text/time.hpp"
#include "framework/measure/window_mean.hpp"
#include "framework/program/program.hpp"

namespace leafwise {

class History {
 public:
  /// `host` goes into the identities of the leaves that means make.
  explicit History(std::string host = "") : host_(std::move(host)) {}

  /// Digests of what describes each channel, by its identity.
  using Channels = std::unordered_map<std::string, std::uint64_t>;

  /// Goes on under another program. It forgets the windows that this one lacks, but for the tares
  /// inside channels, which may come back. Past leaves get the correlations that now hold.
  void adopt(const Program& program, Channels channels);

  /// A mean that has counted no sample for that long is stale, and starts again with the next.
  void allow_gaps_of(Time::duration longest) { longest_gap_ = longest; }

  /// No first value is taken from the channels with these identities, which only stand in until a
  /// better one has started.
  void pass_over(std::vector<std::string> channels) { stand_ins_ = std::move(channels); }

  /// The tares of this program were also taken in an earlier run, and so are taken again.
  void resume(const Program& program);

  void begin_sample(Time time);

  /// A first value that still counts needs no more.
  [[nodiscard]] bool needs_source(const Window& window) const;
  /// Takes in the source's present estimate, and gives the window's.
  Estimate advance(const Window& window, const Estimate& source);

 private:
  /// A window's name and its number of samples, or 0 for a first value.
  using Key = std::pair<std::string, std::size_t>;
  struct Kept {
    Past past;
    std::uint64_t definition = 0;
    Time last_counted;
    /// Why the last sample that was not counted was not.
    std::string last_gap;
    /// For a first value: its one sample, with copies of the leaves.
    Estimate tare;
  };

  /// Whether it was kept under the definition that the window has now.
  [[nodiscard]] bool still_counts(const Kept& kept, const Window& window) const;
  [[nodiscard]] std::uint64_t definition_of(const Window& window, const Estimate& source) const;

  void follow_renaming(const Window& window);
  /// Why a first value cannot be taken from a good sample yet, or nothing.
  std::string reason_to_wait(const Window& window, const Estimate& source);
  Estimate first(const Window& window, const Estimate& source);
  Estimate mean(const Window& window, std::size_t wanted, const Estimate& source);

  std::string host_;
  Channels channels_;
  Time::duration longest_gap_ = Time::duration::max();
  Time time_;
  std::uint64_t count_ = 0;
  std::uint64_t stamp_ = 0;
  std::vector<std::string> stand_ins_;
  std::map<Key, Kept> kept_;
  std::set<std::string> resumed_;
  /// Since when a first value has waited for new readings.
  std::map<std::string, Time> awaited_;
  /// Of the means of this sample.
  std::vector<Scatter> scatters_;
};

}  // namespace leafwise
