#include "framework/measure/history.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "framework/gum/warning_codes.hpp"
#include "framework/hash.hpp"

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

Estimate with_copies(const PastSample& first) {
  Estimate tare = first.estimate;
  tare.held = false;
  tare.origins.clear();
  const Occasion occasion{Occasion::Kind::first, fmt::format("{:x}", first.stamp)};
  const auto take_copy = [&](LeafPtr& leaf) {
    if (leaf->persistence != Persistence::same) {
      Leaf copy = copy_for(occasion, *leaf, Persistence::same);
      copy.label += Window().label_suffix();
      leaf = std::make_shared<const Leaf>(std::move(copy));
    }
  };
  for (Component& component : tare.components) {
    take_copy(component.leaf);
  }
  for (ComponentPart& part : tare.parts) {
    take_copy(part.leaf);
  }
  return tare;
}

void relate_anew(Estimate& past, const std::unordered_map<Identity, const Leaf*>& present) {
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
  if (kept_.empty() && resumed_.empty()) {
    return;
  }
  std::set<Key> windows;
  for (const Window* window : program.windows()) {
    windows.emplace(window->name, window->samples.value_or(0));
    follow_renaming(*window);
  }
  std::erase_if(kept_, [&](const auto& entry) {
    const auto& [name, samples] = entry.first;
    return !windows.contains(entry.first) && (samples > 0 || name.find('/') == std::string::npos);
  });
  std::erase_if(resumed_, [&](const std::string& name) { return !windows.contains({name, 0}); });

  std::unordered_map<Identity, const Leaf*> present;
  for (const LeafPtr& leaf : program.leaves()) {
    present.emplace(leaf->identity, leaf.get());
  }
  for (auto& [key, kept] : kept_) {
    kept.past.revise([&](Estimate& sample) { relate_anew(sample, present); });
    kept.tare = key.second == 0 ? with_copies(kept.past.samples().front()) : Estimate();
  }
}

void History::follow_renaming(const Window& window) {
  if (window.samples || kept_.contains({window.name, 0})) {
    return;
  }
  const auto same = std::ranges::find_if(kept_, [&](const auto& entry) {
    return entry.first.second == 0 && still_counts(entry.second, window);
  });
  if (same != kept_.end()) {
    kept_.emplace(Key(window.name, 0), same->second);
  }
}

void History::resume(const Program& program) {
  for (const Window* window : program.windows()) {
    if (!window->samples) {
      resumed_.insert(window->name);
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

bool History::still_counts(const Kept& kept, const Window& window) const {
  return kept.definition == definition_of(window, kept.past.samples().back().estimate);
}

bool History::needs_source(const Window& window) const {
  const auto taken = window.samples ? kept_.end() : kept_.find({window.name, 0});
  return taken == kept_.end() || !still_counts(taken->second, window);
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
  const Key key(window.name, 0);
  if (!needs_source(window)) {
    return kept_.at(key).tare;
  }
  if (source.status != Status::good) {
    return missing(source,
                   fmt::format("first({}) has had no good sample: {}", window.name, source.reason));
  }
  if (const std::string awaited = reason_to_wait(window, source); !awaited.empty()) {
    return missing(source, fmt::format("first({}) waits for {}", window.name, awaited));
  }
  awaited_.erase(window.name);
  PastSample sample{source, count_, stamp_};
  // A scale that is tared again under load reads 0, which nobody must take on trust.
  if (const bool is_resumed = resumed_.erase(window.name) > 0; is_resumed || kept_.contains(key)) {
    sample.estimate.warn(
        {warning_code::tare_retaken,
         fmt::format(
             "first({}) was taken again at {}, as {}; check that this was the state to tare",
             window.name, text::iso_time(time_),
             is_resumed ? "the daemon was started again" : "its inputs were changed")});
  }
  Kept& kept =
      kept_[key] = {.definition = definition_of(window, source), .tare = with_copies(sample)};
  kept.past.push(std::move(sample));
  return kept.tare;
}

Estimate History::mean(const Window& window, std::size_t wanted, const Estimate& source) {
  auto& [past, definition, last_counted, last_gap, tare] = kept_[{window.name, wanted}];
  const auto& counted = past.samples();
  const bool is_old = !counted.empty() && time_ - last_counted > longest_gap_;
  // An overload counts, and spoils the mean while it is in it: leaving peaks out would bias it.
  if (source.status == Status::missing) {
    last_gap = source.reason;
  } else {
    if (!counted.empty() && counted.back().estimate.channels != source.channels) {
      past = {};
      last_gap = "another channel took a role";
    }
    const std::uint64_t before = std::exchange(definition, definition_of(window, source));
    if (!counted.empty() && before != definition) {
      past = {};
      last_gap = "its inputs were changed";
    }
    if (source.held || source.status == Status::stale) {
      last_gap = "a reading was not new";
    } else {
      if (is_old) {
        past = {};
        last_gap = "there was a gap in its readings";
      }
      past.push({source, count_, stamp_});
      last_counted = time_;
    }
    if (counted.size() > wanted) {
      past.drop_oldest();
    }
  }
  if (!source.has_value() || counted.size() < wanted) {
    return missing(
        source, fmt::format("mean({}, {}) has only {} of its samples{}; it needs more", window.name,
                            wanted, counted.size(), last_gap.empty() ? "" : " (" + last_gap + ")"));
  }
  Estimate estimate = window_mean(window, past, host_, scatters_);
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
