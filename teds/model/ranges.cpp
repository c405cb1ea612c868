#include "teds/model/ranges.hpp"

#include <algorithm>

#include "common/text/number.hpp"

namespace leafwise::teds {

std::optional<std::size_t> find_range(const Accuracy& accuracy, double up_to) {
  const auto found = std::ranges::find_if(
      accuracy.ranges, [&](const Range& range) { return text::same_range(range.up_to, up_to); });
  return found == accuracy.ranges.end()
             ? std::nullopt
             : std::optional<std::size_t>(found - accuracy.ranges.begin());
}

bool has_instrument_ranges(const Channel& channel, const Accuracy& accuracy) {
  return channel.has_raw && (accuracy.on_raw || !channel.conversion);
}

std::optional<std::size_t> pinned_index(const Channel& channel, std::optional<double> pinned,
                                        const Accuracy& accuracy) {
  if (!pinned) {
    return std::nullopt;
  }
  // The pin is spelt in the unit of the first stage that lists it, and holds in every other's.
  for (const Stage& stage : channel.stages) {
    if (has_instrument_ranges(channel, accuracy) &&
        has_instrument_ranges(channel, stage.accuracy) && find_range(stage.accuracy, *pinned)) {
      return find_range(accuracy, *pinned * scale_between(stage.accuracy.unit, accuracy.unit));
    }
  }
  const bool is_for_raw = std::ranges::any_of(channel.stages, [&](const Stage& stage) {
    return stage.accuracy.on_raw && find_range(stage.accuracy, *pinned);
  });
  return is_for_raw && !has_instrument_ranges(channel, accuracy) ? std::nullopt
                                                                 : find_range(accuracy, *pinned);
}

std::optional<double> pinned_raw_range(const Channel& channel, std::optional<double> pinned) {
  for (const Stage& stage : channel.stages) {
    if (const auto index = pinned_index(channel, pinned, stage.accuracy)) {
      return has_instrument_ranges(channel, stage.accuracy)
                 ? std::optional(stage.accuracy.ranges[*index].up_to *
                                 scale_between(stage.accuracy.unit, channel.raw_unit))
                 : std::nullopt;
    }
  }
  return pinned;
}

}  // namespace leafwise::teds
