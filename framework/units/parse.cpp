#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>
#include <numbers>

#include "common/text/refusal.hpp"
#include "common/text/words.hpp"
#include "framework/units/grammar.hpp"
#include "framework/units/symbols.hpp"
#include "framework/units/udunits.hpp"

namespace leafwise {
namespace {

constexpr std::size_t longest_name = 200;

std::vector<Unit> read_each(const std::vector<Respelling>& respellings) {
  std::vector<Unit> readings;
  for (const auto& [text, meanings, names_scale] : respellings) {
    if (auto unit = read_literally(text)) {
      unit->meanings = meanings;
      unit->may_be_difference = names_scale && unit->kind != Kind::difference;
      // Any other factor will do for a meaning that is not known.
      const auto unknown = std::ranges::count(meanings, Meaning::Rank::unknown, &Meaning::rank);
      unit->scale *= std::pow(std::numbers::phi, unknown);
      readings.push_back(std::move(*unit));
    }
  }
  return readings;
}

Unit read_unit(const std::string& name) {
  if (name.size() > longest_name) {
    refuse("{} is beyond the limit of {} bytes for a unit; write one such as m/s^2",
           text::quote(name), longest_name);
  }
  const std::optional<Unit> literal = read_literally(name);
  const std::vector<Respelling> respellings = respellings_of(name);
  std::vector<Unit> readings = read_each(respellings);
  const bool has_known_words = !readings.empty() && (respellings.front().names_scale ||
                                                     !respellings.front().meanings.empty());
  if (!literal && !has_known_words) {
    refuse("{} is not a known unit; write one such as V, mV, kohm, degC, hPa, % or m/s^2",
           text::quote(name));
  }
  // Whatever UDUNITS can read stays a unit, so that no rig is refused that once was sound.
  if (literal && readings.empty()) {
    const auto meanings = doubted_meaning(name, name, explain_literal(name, *literal));
    readings = read_each({{name, {meanings[0]}}, {name, {meanings[1]}}});
  } else if (literal && std::ranges::none_of(readings, [&](const Unit& reading) {
               return same_dimension(reading, *literal);
             })) {
    readings.emplace_back(*literal).meanings = {
        {name, name, Meaning::Rank::literal, explain_literal(name, *literal)}};
  }
  for (Unit& reading : readings) {
    reading.name = name;
  }
  return one_of(std::move(readings));
}

}  // namespace

Unit parse_unit(std::string_view text) {
  const std::string name = text::join(text::words(text), " ");
  if (name.empty()) {
    return {};
  }
  static std::mutex mutex;
  static std::map<std::string, Unit> known;
  const std::scoped_lock lock(mutex);
  const auto found = known.find(name);
  return found != known.end() ? found->second : known[name] = read_unit(name);
}

bool is_unit(std::string_view text) {
  try {
    parse_unit(text);
    return true;
  } catch (const Refusal&) {
    return false;
  }
}

}  // namespace leafwise
