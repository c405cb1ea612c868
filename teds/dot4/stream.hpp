#pragma once

// The bit stream of IEEE 1451.4: the Basic TEDS, then templates, each led by a selector. A field
// starts with its lowest bit, and nothing is aligned.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/text/diagnostics.hpp"
#include "common/text/time.hpp"
#include "teds/dot4/templates.hpp"

namespace leafwise::teds::dot4 {

using Bits = std::vector<bool>;

struct Entry {
  const Item* item;
  std::uint32_t code;
  std::size_t bit;
  Place place;
  std::string unit;

  [[nodiscard]] std::optional<double> value() const { return decode(*item, code); }
  /// For letters, dates and enumerations.
  [[nodiscard]] std::string text() const;
};

struct Teds {
  Bits bits;
  std::vector<Entry> entries;
  std::vector<const Template*> templates;
  std::optional<std::string> user_text;
  /// How many bits the entries and the user text take.
  std::size_t length = 0;

  /// The first of that name, or null.
  [[nodiscard]] const Entry* find(std::string_view name) const;
  [[nodiscard]] std::optional<double> value(std::string_view name) const;
};

/// Day 0 of a date field.
inline constexpr Time first_day = std::chrono::sys_days(std::chrono::year(1998) / 1 / 1);

/// Reads as much as it can. `locate` gives the place of a bit in the file.
Teds read_stream(Bits bits, const std::function<Place(std::size_t)>& locate,
                 Diagnostics& diagnostics);

/// By name, with the code for what is no number. The values of a repeated field come in turn.
using Values = std::multimap<std::string, double>;

/// A field without a value is written as "not specified", or as 0 where it cannot be.
Bits write_stream(const std::vector<unsigned>& templates, Values values);

}  // namespace leafwise::teds::dot4
