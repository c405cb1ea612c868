#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "common/text/diagnostics.hpp"

namespace leafwise::ncap {

/// Counts the rows that had each kind of trouble, and keeps the first lines.
class Tally {
 public:
  struct Kind {
    enum class Of { cell, result, time };
    Of of;
    /// The column or the result.
    std::size_t index = 0;
    int cause = 0;

    auto operator<=>(const Kind&) const = default;
  };

  /// `describe` is called for the first of a kind only.
  template <class Describe>
  void count(const Kind& kind, std::size_t line, const Describe& describe) {
    Entry& entry = entries_[kind];
    if (entry.rows++ == 0) {
      entry.first = describe();
    }
    if (entry.lines.size() < lines_to_keep) {
      entry.lines.push_back(line);
    }
  }

  /// Takes over, and empties, that of the rows that follow.
  void take(Tally& later);
  void report(const std::string& file, Diagnostics& diagnostics) const;

 private:
  static constexpr std::size_t lines_to_keep = 5;

  struct Entry {
    std::size_t rows = 0;
    std::string first;
    std::vector<std::size_t> lines;
  };

  std::map<Kind, Entry> entries_;
};

}  // namespace leafwise::ncap
