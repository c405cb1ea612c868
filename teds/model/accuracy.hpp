#pragma once

// An Accuracy element as it was written. error_terms.hpp turns it into numbers for one channel.

#include <optional>
#include <string>
#include <vector>

#include "common/text/diagnostics.hpp"
#include "teds/model/size_phrase.hpp"

namespace leafwise::teds {

enum class TermKind { offset, gain, linearity, total, resolution, noise };

struct Term {
  Place place;
  /// "Offset", "Gain", …
  std::string element;
  TermKind kind;
  /// Its `name`, or else its element in lower case.
  std::string name;
  std::string global_label;
  /// For a Resolution, the phrase is the step and the shape a limit of ½.
  StatedSize size;
  /// Of a Total.
  std::optional<SizePhrase> linearity;
  /// Says how it was read, if it has a second reading.
  std::string doubt;
};

struct Range {
  /// As in the file, for labels.
  std::string spelling;
  double up_to = 0;
  std::vector<Term> terms;
};

struct Accuracy {
  Place place;
  /// Of a shared converter; empty for a channel's own.
  std::string name;
  Unit unit;
  bool on_raw = false;
  std::vector<Term> terms;
  /// Lowest first.
  std::vector<Range> ranges;

  /// One without ranges counts as having one.
  [[nodiscard]] std::size_t range_count() const { return ranges.empty() ? 1 : ranges.size(); }
};

}  // namespace leafwise::teds
