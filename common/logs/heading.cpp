#include "common/logs/heading.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

constexpr std::size_t npos = std::string_view::npos;

/// Where the bracket opens that closes at `close`.
std::size_t opening_bracket(std::string_view cell, std::size_t close) {
  int depth = 0;
  for (std::size_t i = close + 1; i-- > 0;) {
    depth += static_cast<int>(cell[i] == ')' || cell[i] == ']');
    depth -= static_cast<int>(cell[i] == '(' || cell[i] == '[');
    if (depth == 0) {
      return i;
    }
  }
  return npos;
}

/// Of "101 (C)" or "Ch 101 <Inlet> (VDC)". Else empty.
std::string_view channel_number(std::string_view cell) {
  for (const std::string_view word : {"Ch ", "Chan ", "Channel "}) {
    cell.remove_prefix(cell.starts_with(word) ? word.size() : 0);
  }
  const std::size_t digits = std::min(cell.find_first_not_of("0123456789"), cell.size());
  const std::string_view rest = text::trim(cell.substr(digits));
  const bool is_channel =
      (digits == 3 || digits == 4) && (rest.starts_with('(') || rest.starts_with('<'));
  return is_channel ? cell.substr(0, digits) : "";
}

Heading heading_of(std::string_view name, std::string_view unit) {
  name = text::trim(name);
  name.remove_suffix(name.ends_with(',') ? 1 : 0);
  unit = text::trim(unit);
  unit.remove_prefix(unit.starts_with("in ") && is_usual_symbol(unit.substr(3)) ? 3 : 0);
  return {std::string(name), respelt(unit), UnitSource::heading};
}

/// Where the last word is a unit, or all of the name is.
std::optional<Heading> unit_at_end(std::string_view cell, const IsUnit& is_unit) {
  const std::string whole = respelt(cell);
  const std::size_t gap = whole.find_last_of(" _");
  Heading heading = gap == npos ? heading_of(cell, whole)
                                : heading_of(whole.substr(0, gap), whole.substr(gap + 1));
  if (const std::size_t before = heading.name.find_last_of(" _");
      before != npos && text::is_among(heading.unit, "C F") &&
      text::is_one_of(heading.name.substr(before + 1), "deg deg. degrees")) {
    heading = heading_of(heading.name.substr(0, before), "°" + heading.unit);
  }
  heading.source = UnitSource::name;
  // "Absorbance 500 nm" is at 500 nm. But "Sensor 1 mV" is in mV.
  const std::string last = heading.name.substr(heading.name.find_last_of(" _") + 1);
  const bool follows_number = last.find_first_not_of("0123456789.,-<>") == npos &&
                              (last.size() > 2 || last == heading.name);
  const bool is_unit_there =
      !follows_number && (is_usual_unit(heading.unit) || suits(heading.name, heading.unit));
  return is_unit_there && is_unit(heading.unit) ? std::optional(heading) : std::nullopt;
}

/// The slash of "Flow mL/min" is part of the unit, and so it is where that unit is not known.
std::optional<Heading> rate_at_end(std::string_view cell, const IsUnit& is_unit) {
  const std::size_t slash = cell.find('/');
  if (slash == npos) {
    return std::nullopt;
  }
  const std::size_t gap = cell.find_last_of(" _", slash);
  const std::string_view name = cell.substr(0, gap);
  const std::string_view unit = cell.substr(gap + 1);
  const std::string_view above = unit.substr(0, unit.find('/'));
  const std::string lower = text::lower(cell.substr(0, slash));
  const bool names_span = std::ranges::any_of(
      std::array{"time", "zeit", "duration", "period", "delay", "width", "elapsed", "interval"},
      [&](const char* word) { return lower.find(word) != npos; });
  const bool is_per_time = text::is_among(cell.substr(slash + 1), "s sec min h hr") &&
                           above.size() > 1 && !names_span &&
                           (gap != npos || is_unit(std::string(above)));
  if (!is_usual_unit(unit) && !is_usual_unit(above) && !is_per_time) {
    return std::nullopt;
  }
  const Heading heading = heading_of(name, unit);
  return is_unit(heading.unit) ? heading
                               : Heading{.name = std::string(cell), .may_hide_unit = true};
}

/// Keeps the first way to part a cell that gives a unit.
struct Splits {
  std::string_view cell;
  const IsUnit& is_unit;
  std::optional<Heading> found;

  /// The name ends `at` a mark with that `length`, and the unit at `end`.
  void try_at(std::size_t at, std::size_t length, std::size_t end, bool is_sure = false) {
    if (at != npos && !found) {
      const Heading heading =
          heading_of(cell.substr(0, at), cell.substr(at + length, end - at - length));
      // "Channel (1)" is a name, although 1 is a unit.
      if (heading.unit.find_first_not_of("0123456789. ") != npos &&
          (is_sure || is_unit(heading.unit))) {
        found = heading;
      }
    }
  }

  void try_brackets(std::size_t bracket) {
    const bool is_scanned = !channel_number(cell).empty();
    // A scanner always writes its unit there, and one that is not known must not pass for none.
    try_at(bracket, 1, cell.size() - 1, is_scanned);
    // As in "Temperature [ITS-90, deg C]".
    if (const std::size_t comma = cell.rfind(", ");
        comma != npos && comma > bracket && comma + 4 < cell.size()) {
      try_at(bracket, comma + 1 - bracket, cell.size() - 1);
    }
    if ((cell.ends_with('>') || cell.ends_with('}')) && !is_scanned) {
      const std::size_t open = cell.find_last_of("<{");
      try_at(open > 0 ? open : npos, 1, cell.size() - 1);
    }
  }

  void try_slashes(std::string_view start) {
    // A derivative is not in decitonnes.
    if (!start.ends_with("/dt")) {
      try_at(start.find('/'), 1, start.size());
    }
    if (const std::size_t last = start.rfind('/');
        last != npos && is_usual_symbol(start.substr(last + 1)) && !start.ends_with("/s")) {
      try_at(last, 1, start.size());
    }
  }
};

/// In lower case. That of "TimeSec" and of "time_s" is "time".
std::string first_word(std::string_view name) {
  const auto is_small = [](char c) { return c >= 'a' && c <= 'z'; };
  const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  name.remove_prefix(std::min(name.find_first_not_of("#%_ "), name.size()));
  const auto* end =
      std::find_if_not(std::ranges::find_if_not(name, is_capital), name.end(), is_small);
  return text::lower({name.begin(), end});
}

}  // namespace

Heading split_heading(std::string_view cell, const IsUnit& is_unit) {
  const bool is_closed = cell.ends_with(')') || cell.ends_with(']');
  const std::size_t bracket = is_closed ? opening_bracket(cell, cell.size() - 1) : npos;
  const std::string_view start = text::trim(cell.substr(0, bracket));
  Splits splits{cell, is_unit};
  splits.try_brackets(bracket);
  splits.try_at(start.rfind(','), 1, start.size());
  if (const std::size_t close = start.find_first_of(")]"); close != npos) {
    splits.try_at(opening_bracket(start, close), 1, close);
  }
  splits.try_at(start.rfind(" / "), 3, start.size());
  splits.try_at(start.rfind(" in "), 4, start.size());
  if (start.starts_with("in ") && is_usual_symbol(start.substr(3))) {
    splits.try_at(0, 3, start.size());
  }
  if (const auto rate = splits.found ? std::nullopt : rate_at_end(start, is_unit)) {
    return *rate;
  }
  splits.try_slashes(start);
  if (const std::size_t degree = start.rfind("°"); degree > 0) {
    splits.try_at(degree, 0, start.size());
  }
  // Text in brackets is more likely the unit than the last word before it.
  const auto found = splits.found || is_closed ? splits.found : unit_at_end(cell, is_unit);
  return found.value_or(
      Heading{.name = std::string(cell), .may_hide_unit = cell.find_first_of("([") != npos});
}

std::string settled_unit(const Heading& heading, const std::string& unit) {
  if (is_electrical(heading.name, unit)) {
    return unit == "C" ? "coulomb" : "farad";
  }
  return unit;
}

bool is_named_as_time(const Heading& heading) {
  const std::string name = text::lower(heading.name);
  const std::string word = first_word(heading.name);
  const auto starts = [&](const char* start) { return word.starts_with(start); };
  // Not TempSensor, and not Timeout.
  return name == "x_value" || word == "temps" ||
         (std::ranges::any_of(std::array{"time", "elapsed", "zeit", "tiempo", "unix", "epoch"},
                              starts) &&
          !name.starts_with("timeout"));
}

bool is_named_as_date(const Heading& heading) {
  const std::string word = first_word(heading.name);
  return word.starts_with("date") || text::is_among(word, "datum excel");
}

bool is_position(std::string_view name) {
  return name.size() > 1 && name[0] == '#' && std::ranges::all_of(name.substr(1), text::is_digit);
}

HeaderIndex::HeaderIndex(const std::vector<std::string>& header, const IsUnit& is_unit) {
  for (std::size_t column = 0; column < header.size(); ++column) {
    const auto add = [&](std::string_view name, int rank) {
      if (!name.empty()) {
        entries_.emplace(text::lower(name), Entry{std::string(name), column, rank});
      }
    };
    const std::string_view cell = header[column];
    add(cell, 6);
    if (const Heading heading = split_heading(cell, is_unit); !heading.unit.empty()) {
      add(heading.name, 4);
    }
    if (const std::string_view number = channel_number(cell); !number.empty()) {
      add(number, 2);
      if (const std::size_t open = cell.find('<'); open != npos) {
        add(cell.substr(open + 1, cell.rfind('>') - open - 1), 2);
      }
    }
    add("#" + std::to_string(column + 1), 0);
  }
}

std::vector<std::size_t> HeaderIndex::find(std::string_view name) const {
  std::vector<std::size_t> found;
  int best = -1;
  const auto [begin, end] = entries_.equal_range(text::lower(name));
  for (auto at = begin; at != end; ++at) {
    const auto& [spelling, column, rank] = at->second;
    const int quality = rank + (spelling == name ? 1 : 0);
    if (quality > best) {
      best = quality;
      found.clear();
    }
    if (quality == best) {
      found.push_back(column);
    }
  }
  std::ranges::sort(found);
  found.erase(std::ranges::unique(found).begin(), found.end());
  return found;
}

}  // namespace leafwise::logs
