#include "framework/measure/history.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "framework/gum/warning_codes.hpp"
#include "framework/hash.hpp"
#include "framework/measure/component_sums.hpp"

namespace leafwise {
namespace {

Estimate missing(const Estimate& source, const std::string& reason) {
  Estimate estimate{.origins = source.origins};
  if (!source.has_value()) {
    estimate.degrade(source.status, source.reason);
  } else {
    estimate.degrade(Status::missing, reason);
  }
  return estimate;
}

Estimate with_copies(Estimate tare, std::uint64_t stamp) {
  tare.held = false;
  tare.origins.clear();
  for (Component& component : tare.components) {
    const Leaf& leaf = *component.leaf;
    if (leaf.persistence != Persistence::same) {
      component.leaf =
          copy_leaf(leaf, "#first", fmt::format("{}{:x}", first_mark, stamp), Persistence::same);
    }
  }
  return tare;
}

void relate_anew(Estimate& past, const std::unordered_map<std::string_view, const Leaf*>& present) {
  for (Component& component : past.components) {
    const Leaf& then = *component.leaf;
    const auto found = present.find(then.identity);
    if (found != present.end() && (found->second->correlations != then.correlations ||
                                   found->second->ensemble != then.ensemble)) {
      const auto leaf = std::make_shared<Leaf>(then);
      leaf->correlations = found->second->correlations;
      leaf->ensemble = found->second->ensemble;
      component.leaf = leaf;
    }
  }
}

}  // namespace

void History::adopt(const Program& program, Channels channels) {
  channels_ = std::move(channels);
  awaited_.clear();
  if (firsts_.empty() && means_.empty() && resumed_.empty()) {
    return;
  }
  std::set<std::pair<std::string, std::size_t>> windows;
  for (const Step& step : program.steps()) {
    if (step.op == Op::input) {
      if (const auto& window = program.graph().window_of(step)) {
        windows.emplace(window->name, window->samples.value_or(0));
        follow_renaming(*window);
      }
    }
  }
  std::erase_if(firsts_, [&](const auto& first) {
    return !windows.contains({first.first, 0}) && first.first.find('/') == std::string::npos;
  });
  std::erase_if(resumed_, [&](const std::string& name) { return !windows.contains({name, 0}); });
  std::erase_if(means_, [&](const auto& mean) { return !windows.contains(mean.first); });

  std::unordered_map<std::string_view, const Leaf*> present;
  for (const LeafPtr& leaf : program.leaves()) {
    present.emplace(leaf->identity, leaf.get());
  }
  for (auto& [name, tare] : firsts_) {
    relate_anew(tare.source, present);
    tare.kept = with_copies(tare.source, tare.stamp);
  }
  for (auto& [name, samples] : means_) {
    for (PastSample& sample : samples.counted) {
      relate_anew(sample.estimate, present);
    }
  }
}

void History::follow_renaming(const Window& window) {
  if (window.samples || firsts_.contains(window.name)) {
    return;
  }
  const auto same = std::ranges::find_if(firsts_, [&](const auto& first) {
    return first.second.definition == definition_of(window, first.second.source);
  });
  if (same != firsts_.end()) {
    firsts_.emplace(window.name, same->second);
  }
}

void History::resume(const Program& program) {
  for (const Step& step : program.steps()) {
    if (step.op == Op::input) {
      if (const auto& window = program.graph().window_of(step); window && !window->samples) {
        resumed_.insert(window->name);
      }
    }
  }
}

void History::begin_sample(Time time) {
  time_ = time;
  stamp_ = mix(mix(++count_), static_cast<std::uint64_t>(time.time_since_epoch().count()));
  scatters_.clear();
}

std::uint64_t History::definition_of(const Window& window, const Estimate& source) const {
  std::uint64_t digest = window.definition;
  for (const std::string& identity : source.channels) {
    const auto found = channels_.find(identity);
    digest = mix(digest, found != channels_.end() ? mix(found->second) : 0);
  }
  return digest;
}

bool History::needs_source(const Window& window) const {
  const auto taken = window.samples ? firsts_.end() : firsts_.find(window.name);
  return taken == firsts_.end() ||
         taken->second.definition != definition_of(window, taken->second.source);
}

Estimate History::advance(const Window& window, const Estimate& source) {
  return window.samples ? mean(window, *window.samples, source) : first(window, source);
}

std::string History::reason_to_wait(const Window& window, const Estimate& source) {
  if (std::ranges::find_first_of(source.channels, stand_ins_) != source.channels.end()) {
    return "a device that is starting";
  }
  // After the longest gap, any reading that is still good is from after the tare was asked for.
  const Time since = awaited_.try_emplace(window.name, time_).first->second;
  const bool may_be_old = longest_gap_ != Time::duration::max() && time_ - since <= longest_gap_;
  return source.held && may_be_old ? "new readings" : "";
}

Estimate History::first(const Window& window, const Estimate& source) {
  if (!needs_source(window)) {
    return firsts_.at(window.name).kept;
  }
  if (source.status != Status::good) {
    return missing(source,
                   fmt::format("first({}) has had no good sample: {}", window.name, source.reason));
  }
  if (const std::string awaited = reason_to_wait(window, source); !awaited.empty()) {
    return missing(source, fmt::format("first({}) waits for {}", window.name, awaited));
  }
  awaited_.erase(window.name);
  Tare tare{source, stamp_, definition_of(window, source)};
  // A scale that is tared again under load reads 0, which nobody must take on trust.
  if (const bool is_resumed = resumed_.erase(window.name) > 0;
      is_resumed || firsts_.contains(window.name)) {
    tare.source.warn(
        {warning_code::tare_retaken,
         fmt::format(
             "first({}) was taken again at {}, as {}; check that this was the state to tare",
             window.name, text::iso_time(time_),
             is_resumed ? "the daemon was started again" : "its inputs were changed")});
  }
  tare.kept = with_copies(tare.source, stamp_);
  return (firsts_[window.name] = std::move(tare)).kept;
}

Estimate History::mean(const Window& window, std::size_t wanted, const Estimate& source) {
  auto& [counted, last_gap, definition, last_counted] = means_[{window.name, wanted}];
  const bool is_old = !counted.empty() && time_ - last_counted > longest_gap_;
  // An overload counts, and spoils the mean while it is in it: leaving peaks out would bias it.
  if (source.status == Status::missing) {
    last_gap = source.reason;
  } else {
    if (!counted.empty() && counted.back().estimate.channels != source.channels) {
      counted.clear();
      last_gap = "another channel took a role";
    }
    const std::uint64_t before = std::exchange(definition, definition_of(window, source));
    if (!counted.empty() && before != definition) {
      counted.clear();
      last_gap = "its inputs were changed";
    }
    if (source.held || source.status == Status::stale) {
      last_gap = "a reading was not new";
    } else {
      if (is_old) {
        counted.clear();
        last_gap = "there was a gap in its readings";
      }
      counted.push_back({source, count_, stamp_});
      last_counted = time_;
    }
    if (counted.size() > wanted) {
      counted.pop_front();
    }
  }
  if (!source.has_value() || counted.size() < wanted) {
    return missing(
        source, fmt::format("mean({}, {}) has only {} of its samples{}; it needs more", window.name,
                            wanted, counted.size(), last_gap.empty() ? "" : " (" + last_gap + ")"));
  }
  Estimate estimate = window_mean(window, counted, host_, scatters_);
  estimate.origins.clear();
  estimate.inherit(source);
  if (is_old && last_counted != time_) {
    estimate.degrade(Status::stale,
                     fmt::format("mean({}, {}) gets no sample in which every reading is new; "
                                 "lengthen the period, or take the mean of each input",
                                 window.name, wanted));
  }
  return estimate;
}

}  // namespace leafwise
