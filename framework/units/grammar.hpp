#pragma once

// What a unit may look like. UDUNITS takes any number as a factor or an exponent, and any two words
// as a product. This grammar takes only:
//
//     unit     = (product | "1") {("/" | "per") [number] product}
//     product  = factor {[" " | "*" | "." | "-"] factor}
//     factor   = (word | degree scale | "(" [number] [unit] ")") [exponent]
//     exponent = ("^" | "**") integer | one digit, perhaps after "-" | superscripts

#include <string>
#include <vector>

#include "framework/units/unit.hpp"

namespace leafwise {

/// One way to read a unit.
struct Respelling {
  /// UDUNITS reads this as it is meant.
  std::string text;
  std::vector<Meaning> meanings;
  /// It has a degree with the name of a scale, as in "deg K".
  bool names_scale = false;
};

/// Every way to read it, the usual first. None for what is outside the grammar.
std::vector<Respelling> respellings_of(const std::string& name);

}  // namespace leafwise
