#include "framework/measure/history.hpp"

#include <fmt/core.h>

#include "framework/hash.hpp"

namespace leafwise {
namespace {

Estimate missing(const Estimate& source, const std::string& reason) {
  Estimate estimate;
  if (!source.has_value()) {
    estimate.degrade(source.status, source.reason);
  } else {
    estimate.degrade(Status::missing, reason);
  }
  return estimate;
}

}  // namespace

void History::begin_sample(Time time) {
  stamp_ = mix(mix(++count_), static_cast<std::uint64_t>(time.time_since_epoch().count()));
  scatters_.clear();
}

bool History::needs_source(const Window& window) const {
  return window.samples || !firsts_.contains(window.name);
}

Estimate History::advance(const Window& window, const Estimate& source) {
  return window.samples ? mean(window, *window.samples, source) : first(window, source);
}

Estimate History::first(const Window& window, const Estimate& source) {
  if (const auto taken = firsts_.find(window.name); taken != firsts_.end()) {
    return taken->second;
  }
  if (source.status != Status::good) {
    return missing(source,
                   fmt::format("first({}) has had no good sample: {}", window.name, source.reason));
  }
  Estimate tare = source;
  tare.held = false;
  for (Component& component : tare.components) {
    const Leaf& leaf = *component.leaf;
    if (leaf.persistence != Persistence::same) {
      const auto copy =
          copy_leaf(leaf, "#first", fmt::format("#first:{:x}", stamp_), Persistence::same);
      // Tares from different samples may still move together.
      if (leaf.persistence == Persistence::unknown && leaf.total_of.empty()) {
        copy->total_of = leaf.identity + "#first";
      }
      component.leaf = copy;
    }
  }
  return firsts_[window.name] = std::move(tare);
}

Estimate History::mean(const Window& window, std::size_t wanted, const Estimate& source) {
  auto& [counted, last_gap] = means_[{window.name, wanted}];
  // An overload counts, and spoils the mean while it is in it: leaving peaks out would bias it.
  if (source.status == Status::missing) {
    last_gap = source.reason;
  } else {
    if (!counted.empty() && counted.back().estimate.channels != source.channels) {
      counted.clear();
      last_gap = "another channel took a role";
    }
    if (source.held || source.status == Status::stale) {
      last_gap = "a reading was not new";
    } else {
      counted.push_back({source, count_, stamp_});
    }
    if (counted.size() > wanted) {
      counted.pop_front();
    }
  }
  if (!source.has_value() || counted.size() < wanted) {
    return missing(
        source, fmt::format("mean({}, {}) has only {} of its samples{}; take more", window.name,
                            wanted, counted.size(), last_gap.empty() ? "" : " (" + last_gap + ")"));
  }
  Estimate estimate = window_mean(window, counted, host_, scatters_);
  estimate.inherit(source);
  return estimate;
}

}  // namespace leafwise
