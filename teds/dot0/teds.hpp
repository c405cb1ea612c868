#pragma once

// An IEEE 1451.0 TEDS as tuples of type, length and value. Numbers are big-endian.

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/dot0/framing.hpp"
#include "common/text/diagnostics.hpp"
#include "common/text/time.hpp"
#include "framework/units/unit.hpp"
#include "teds/dot0/tables.hpp"
#include "teds/forms/bytes.hpp"
#include "teds/forms/field.hpp"

namespace leafwise::teds::dot0 {

enum class Edition { of_2007, of_2024 };

struct Tuple {
  unsigned type;
  /// Null for one that is unknown, or does not fit its type. It is kept all the same.
  const Spec* spec;
  Bytes value;
  /// Of a group, in place of its value.
  std::vector<Tuple> children;
  Place place;

  [[nodiscard]] std::string text() const { return {value.begin(), value.end()}; }
};

struct Teds {
  Place place;
  unsigned code = 0;
  Edition edition = Edition::of_2007;
  std::uint8_t family = 0;
  std::uint8_t member = 0xFF;
  std::uint8_t version = 1;
  /// How many octets a tuple's length takes.
  std::uint8_t tuple_length = 1;
  /// Without the header.
  std::vector<Tuple> tuples;
  /// What follows the directory of a text TEDS.
  Bytes trailer;
  /// As it was stored. A bare data block has none.
  std::optional<std::uint16_t> checksum;
  /// What came as XML and has no tuple.
  std::vector<Field> texts;
  /// It came as XML, whose writers leave placeholders in fields that they do not use.
  bool is_xml = false;
};

/// The first of that name, also inside groups, or null.
const Tuple* find(const std::vector<Tuple>& tuples, std::string_view name);
/// Its first number. Nothing if it is absent or "not a number".
std::optional<double> number(const std::vector<Tuple>& tuples, std::string_view name);

/// Whether a value of that length can be read as the spec says.
bool fits(const Spec& spec, ByteView value);
/// For a tuple of numbers. Times are in seconds.
std::vector<double> numbers(const Tuple& tuple, Edition edition = Edition::of_2007);
/// Refuses a number that the type cannot hold.
Bytes encode_numbers(const Spec& spec, const std::vector<double>& values, Edition edition);

struct Units {
  /// 0 the unit, 1 a ratio of it to itself, 2 and 3 their logarithms, 4 digital, 5 arbitrary.
  unsigned interpretation = 0;
  /// Of rad, sr, m, kg, s, A, K, mol and cd.
  std::array<double, 9> exponents{};

  /// For people. It is a unit that parse_unit() takes, unless it is a logarithm or a root.
  [[nodiscard]] std::string name() const;
};

/// From nested tuples, or ten or eleven flat octets. Nothing if it is none of them.
std::optional<Units> decode_units(ByteView value, std::size_t tuple_length);
Bytes encode_units(const Units& units, Edition edition, std::size_t tuple_length);
Units units_of(const Unit& unit);

}  // namespace leafwise::teds::dot0
