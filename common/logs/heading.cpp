#include "common/logs/heading.hpp"

#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

constexpr std::size_t npos = std::string_view::npos;

/// Where the bracket opens that closes at the end of `cell`.
std::size_t opening_bracket(std::string_view cell) {
  if (!cell.ends_with(')') && !cell.ends_with(']')) {
    return npos;
  }
  int depth = 0;
  for (std::size_t i = cell.size(); i-- > 0;) {
    depth += static_cast<int>(cell[i] == ')' || cell[i] == ']');
    depth -= static_cast<int>(cell[i] == '(' || cell[i] == '[');
    if (depth == 0) {
      return i;
    }
  }
  return npos;
}

enum class Match { none, name_in_any_case, name, whole_in_any_case, whole };

Match match(const std::string& cell, std::string_view name, const IsUnit& is_unit) {
  if (text::equal_ignoring_case(cell, name)) {
    return cell == name ? Match::whole : Match::whole_in_any_case;
  }
  if (!text::equal_ignoring_case(cell.substr(0, name.size()), name)) {
    return Match::none;
  }
  const std::string bare = split_heading(cell, is_unit).name;
  if (text::equal_ignoring_case(bare, name)) {
    return bare == name ? Match::name : Match::name_in_any_case;
  }
  return Match::none;
}

}  // namespace

Heading split_heading(std::string_view cell, const IsUnit& is_unit) {
  const auto split = [&](std::size_t at, std::size_t end) {
    return Heading{std::string(text::trim(cell.substr(0, at))),
                   std::string(text::trim(cell.substr(at + 1, end - at - 1)))};
  };
  const auto holds_unit = [&](const Heading& heading) {
    // "Channel (1)" is a name, although 1 is a unit.
    return heading.unit.find_first_not_of("0123456789. ") != npos && is_unit(heading.unit);
  };
  const std::size_t bracket = opening_bracket(cell);
  if (bracket != npos) {
    if (Heading heading = split(bracket, cell.size() - 1); holds_unit(heading)) {
      return heading;
    }
  }
  if (const std::size_t comma = cell.substr(0, bracket).rfind(','); comma != npos) {
    if (Heading heading = split(comma, bracket); holds_unit(heading)) {
      return heading;
    }
  }
  return {std::string(cell), ""};
}

std::vector<std::size_t> find_columns(const std::vector<std::string>& header, std::string_view name,
                                      const IsUnit& is_unit) {
  std::vector<std::size_t> found;
  Match best = Match::none;
  for (std::size_t i = 0; i < header.size(); ++i) {
    const Match quality = match(header[i], name, is_unit);
    if (quality > best) {
      best = quality;
      found.clear();
    }
    if (quality == best && quality != Match::none) {
      found.push_back(i);
    }
  }
  return found;
}

}  // namespace leafwise::logs
