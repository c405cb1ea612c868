#include "common/logs/heading.hpp"

#include <algorithm>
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
  // HOBOmobile has no degree sign.
  return {std::string(name),
          unit == "*C" || unit == "*F" ? "°" + std::string(unit.substr(1)) : std::string(unit)};
}

}  // namespace

Heading split_heading(std::string_view cell, const IsUnit& is_unit) {
  std::optional<Heading> found;
  const auto try_split = [&](std::size_t at, std::size_t gap, std::size_t end,
                             bool is_sure = false) {
    if (at != npos && !found) {
      const Heading heading = heading_of(cell.substr(0, at), cell.substr(at + gap, end - at - gap));
      // "Channel (1)" is a name, although 1 is a unit.
      if (heading.unit.find_first_not_of("0123456789. ") != npos &&
          (is_sure || is_unit(heading.unit))) {
        found = heading;
      }
    }
  };
  const bool is_closed = cell.ends_with(')') || cell.ends_with(']');
  const std::size_t bracket = is_closed ? opening_bracket(cell, cell.size() - 1) : npos;
  // A scanner always writes its unit there, and one that is not known must not pass for none.
  try_split(bracket, 1, cell.size() - 1, !channel_number(cell).empty());
  const std::string_view start = cell.substr(0, bracket);
  try_split(start.rfind(','), 1, start.size());
  if (const std::size_t close = start.find_first_of(")]"); close != npos) {
    try_split(opening_bracket(start, close), 1, close);
  }
  try_split(start.rfind(" / "), 3, start.size());
  try_split(start.rfind(" in "), 4, start.size());
  try_split(start.find('/'), 1, start.size());
  if (const std::size_t degree = start.rfind("°"); degree > 0) {
    try_split(degree, 0, start.size());
  }
  return found.value_or(Heading{std::string(cell), ""});
}

bool may_hide_unit(const Heading& heading) {
  return heading.unit.empty() && heading.name.find_first_of("([") != npos;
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
