#pragma once

// How instruments spell their units.

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace leafwise::logs {

/// Whether text names a unit. The caller knows units; this library does not.
using IsUnit = std::function<bool(const std::string&)>;

/// What the caller knows of units.
struct Units {
  IsUnit is_unit;
  /// The scale and the offset from one unit to another. Nothing where they do not fit, or are in
  /// doubt.
  std::function<std::optional<std::pair<double, double>>(const std::string&, const std::string&)>
      convert;
};

/// "A" for "Amp DC", and "kN" for "KN". What needs no other spelling stays as it is.
std::string respelt(std::string_view unit);

/// Such as mV, hPa or mL/min. These are units even where nothing marks them as such. Most short
/// words are some unit too, as PV is a petavolt.
bool is_usual_unit(std::string_view text);
/// The same, or a letter such as V, which is a unit only after a number or a fitting name.
bool is_usual_symbol(std::string_view text);
/// Whether the name is that of a quantity with this letter for its unit, as in "Temp C".
bool suits(std::string_view name, std::string_view letter);

/// C and F are degrees, unless the column's name says charge or capacitance.
bool is_electrical(std::string_view name, std::string_view unit);

}  // namespace leafwise::logs
