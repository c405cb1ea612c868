#include "framework/gum/identity.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace leafwise {
namespace {

/// By Occasion::Kind.
constexpr std::array<std::string_view, 4> occasion_marks{"@@", "#mean", "#first:", "#period"};

std::string_view mark_of(Occasion::Kind kind) {
  return occasion_marks.at(static_cast<std::size_t>(kind));
}

/// Takes the text up to the next occasion off the front.
std::string take_until_mark(std::string_view& text) {
  std::size_t end = text.size();
  for (const std::string_view mark : occasion_marks) {
    end = std::min(end, text.find(mark));
  }
  return std::string(std::exchange(text, text.substr(end)).substr(0, end));
}

/// A serial number may have bars in it, so the calibration is known by its 16 hexadecimal digits.
Owner take_owner(std::string_view& text) {
  constexpr std::size_t digits = 16;
  const std::size_t first = text.find('|');
  if (first == std::string_view::npos) {
    return {};
  }
  Owner owner{std::string(text.substr(0, first))};
  text.remove_prefix(first + 1);
  for (std::size_t bar = text.find('|'); first > 0 && bar != text.rfind('|');
       bar = text.find('|', bar + 1)) {
    const std::string_view next = text.substr(bar + 1, text.find('|', bar + 1) - bar - 1);
    if (std::min(next.find_first_not_of("0123456789abcdef"), next.size()) == digits) {
      owner.device = text.substr(0, bar);
      owner.calibration = next;
      text.remove_prefix(bar + next.size() + 2);
      break;
    }
  }
  return owner;
}

}  // namespace

const Identity::Fields Identity::none;

Identity::Identity(Owner owner, std::string term)
    : Identity(Fields{owner.text() + '|' + term, std::move(owner), std::move(term)}) {}

Identity::Identity(std::string host, std::string term)
    : Identity(Fields{host + '|' + term, {std::move(host)}, std::move(term)}) {}

Identity Identity::parse(std::string_view text) {
  Fields fields{std::string(text), take_owner(text), take_until_mark(text)};
  while (!text.empty()) {
    const auto* mark = std::ranges::find_if(
        occasion_marks, [&](std::string_view one) { return text.starts_with(one); });
    text.remove_prefix(mark->size());
    fields.occasions.push_back(
        {static_cast<Occasion::Kind>(mark - occasion_marks.begin()), take_until_mark(text)});
  }
  return fields.text.empty() ? Identity() : Identity(std::move(fields));
}

bool Identity::has(Occasion::Kind kind) const {
  return std::ranges::count(fields().occasions, kind, &Occasion::kind) > 0;
}

Identity Identity::in(const Occasion& occasion) const {
  Fields copy = fields();
  copy.text.append(mark_of(occasion.kind)).append(occasion.key);
  copy.occasions.push_back(occasion);
  return Identity(std::move(copy));
}

Identity Identity::before(Occasion::Kind kind) const {
  if (!has(kind)) {
    return *this;
  }
  Fields earlier = fields();
  while (std::ranges::count(earlier.occasions, kind, &Occasion::kind) > 0) {
    const auto& [last, key] = earlier.occasions.back();
    earlier.text.resize(earlier.text.size() - mark_of(last).size() - key.size());
    earlier.occasions.pop_back();
  }
  return Identity(std::move(earlier));
}

}  // namespace leafwise
