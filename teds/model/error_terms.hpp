#pragma once

// One Accuracy as it applies to one channel, with every data-sheet phrase turned into numbers.
//
// A total error a + b|x| says nothing about how two readings' errors are related. With a separate
// linearity figure it does (V. Didenko, "Improved evaluation of uncertainty for indirect
// measurement", equations 8 to 10): the error is a straight line plus the linearity, and a straight
// line that stays within ±(a + b|x|) from 0 to the range R has
//
//     an offset of at most a,    and a gain error of at most b + 2a/R.

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "framework/gum/leaf.hpp"
#include "teds/model/accuracy.hpp"

namespace leafwise::teds {

struct ErrorTerm {
  Place place;
  TermKind kind;
  std::string name;
  std::string global_label;
  Size shape;
  /// The only range on which it exists, if there is one.
  std::optional<std::size_t> range;
  /// For each range, or once where there are none: the sides of an "or". Empty where it does not
  /// exist. A gain's ratio is `of_reading`.
  std::vector<std::vector<Amount>> amounts;
  std::string doubt;

  [[nodiscard]] Persistence persistence() const;
  /// A resolution or noise alone says nothing of accuracy.
  [[nodiscard]] bool is_accuracy() const {
    return kind != TermKind::resolution && kind != TermKind::noise;
  }
  /// Whether the channels of a converter have it in common.
  [[nodiscard]] bool is_shareable() const {
    return kind == TermKind::offset || kind == TermKind::gain;
  }
};

struct Stage {
  Accuracy accuracy;
  std::vector<ErrorTerm> terms;
};

/// `limits` holds the channel's low and high, in the accuracy's unit.
Stage apply_accuracy(const Accuracy& accuracy, const Basis& limits, Diagnostics& diagnostics);

/// Didenko's bound on the gain error behind a total error.
inline double gain_behind(const Amount& total, double range) {
  return total.of_reading + (2 * total.absolute / range);
}

}  // namespace leafwise::teds
