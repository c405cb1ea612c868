#pragma once

// The layouts of IEEE 1451.4, as tables that one reader and one writer follow. They are compiled
// from public tutorials and vendors' documents, not from the standard.
//
// With r for the stored code, a linear field is start + step·r, and a relative one is
// start·(1 + 2·step)ʳ. Rounding to a code costs ±step/2, or about ±step relative.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace leafwise::teds::dot4 {

enum class Type {
  count,
  /// A count in which all ones mean "not specified", as they do in the four that follow.
  optional_count,
  linear,
  relative,
  single,
  date,
  letters,
  /// Reads as its entry in `names`. A code beyond them is "not specified".
  enumeration,
  /// Reads as its code. The items of that case follow.
  select,
  /// A count, followed by the first case that many times.
  repeat,
  /// Takes no bits, and is `start`.
  constant
};

struct Item {
  std::string name;
  unsigned bits = 0;
  Type type = Type::count;
  double start = 0;
  double step = 0;
  std::string unit;
  std::vector<std::string> names;
  std::vector<std::vector<Item>> cases;
};

using Items = std::vector<Item>;

struct Template {
  unsigned id;
  std::string title;
  Items items;
};

inline constexpr unsigned last_legacy_template = 24;
inline constexpr unsigned first_calibration_template = 40;

/// Stands for the unit that the field PhysicalMeasurand names.
inline constexpr const char* physical_unit = "physical";

const Items& basic_teds(bool is_legacy);
/// Null for one whose layout is not known.
const Template* find_template(unsigned id);

/// The units of the 46 physical measurands.
const std::vector<std::string>& measurand_units();

/// A number, or days since 1998 for a date. Nothing where it is not specified.
std::optional<double> decode(const Item& item, std::uint32_t code);
/// The nearest code. Refuses a value that the field cannot hold.
std::uint32_t encode(const Item& item, std::optional<double> value);
/// The distance between neighbouring values there, or 0 if the value is exact.
double step_at(const Item& item, double value);

}  // namespace leafwise::teds::dot4
