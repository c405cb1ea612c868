#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "common/text/number.hpp"
#include "teds/dot0/teds.hpp"

namespace leafwise::teds::dot0 {
namespace {

constexpr std::uint32_t not_a_number = 0x7FFFFFFF;
constexpr std::uint32_t sign_bit = 0x80000000;
// A duration of 2024 counts in these parts of a second.
constexpr double ticks = 65536e9;
constexpr unsigned first_unit_type = 50;
constexpr unsigned last_interpretation = 5;

std::size_t width_of(Data data) {
  if (data == Data::u8) {
    return 1;
  }
  return data == Data::u16 || data == Data::u16_list ? 2 : 4;
}

double decode_time(ByteView value, bool counts_ticks) {
  if (counts_ticks) {
    return static_cast<double>(static_cast<std::int64_t>(big_endian(value))) / ticks;
  }
  const std::uint64_t fraction = big_endian(value.last(4));
  const double seconds = static_cast<double>(big_endian(value.first(value.size() - 4))) +
                         (static_cast<double>(fraction & ~sign_bit) / 1e9);
  return (fraction & sign_bit) != 0 ? -seconds : seconds;
}

void append_whole(Bytes& bytes, const Spec& spec, double value, std::size_t width) {
  if (value != std::floor(value) || value < 0 ||
      value >= std::ldexp(1.0, std::min(63, 8 * static_cast<int>(width)))) {
    refuse("{} cannot hold {}; check the value", spec.name, text::show(value));
  }
  append_big_endian(bytes, static_cast<std::uint64_t>(value), width);
}

void append_time(Bytes& bytes, const Spec& spec, double seconds, Edition edition) {
  if (edition == Edition::of_2024 && spec.data == Data::duration) {
    append_whole(bytes, spec, std::round(seconds * ticks), 8);
    return;
  }
  append_whole(bytes, spec, std::floor(seconds), edition == Edition::of_2024 ? 6 : 4);
  append_whole(bytes, spec, std::floor((seconds - std::floor(seconds)) * 1e9), 4);
}

/// The ten octets of the flat form, from the nested one.
std::optional<Bytes> flatten(ByteView value, std::size_t tuple_length) {
  Bytes flat(11, 128);
  flat[0] = 0;
  const std::size_t size = tuple_length + 2;
  for (; value.size() >= size; value = value.subspan(size)) {
    if (value[0] < first_unit_type || value[0] >= first_unit_type + flat.size() ||
        big_endian(value.subspan(1, tuple_length)) != 1) {
      return std::nullopt;
    }
    flat[value[0] - first_unit_type] = value[size - 1];
  }
  return value.empty() ? std::optional(flat) : std::nullopt;
}

}  // namespace

const Tuple* find(const std::vector<Tuple>& tuples, std::string_view name) {
  for (const Tuple& tuple : tuples) {
    const Tuple* found =
        tuple.spec != nullptr && tuple.spec->name == name ? &tuple : find(tuple.children, name);
    if (found != nullptr) {
      return found;
    }
  }
  return nullptr;
}

std::optional<double> number(const std::vector<Tuple>& tuples, std::string_view name) {
  const Tuple* tuple = find(tuples, name);
  const std::vector<double> values = tuple != nullptr ? numbers(*tuple) : std::vector<double>();
  return !values.empty() && std::isfinite(values.front()) ? std::optional(values.front())
                                                          : std::nullopt;
}

bool fits(const Spec& spec, ByteView value) {
  const std::size_t size = value.size();
  switch (spec.data) {
    case Data::u8:
    case Data::u16:
    case Data::u32:
      // Writers differ: SigBits often has one octet.
      return size >= 1 && size <= 4;
    case Data::f32:
      return size == 4 || (size == 1 && spec.name == "Directon");
    case Data::u16_list:
    case Data::f32_list:
      return size % width_of(spec.data) == 0;
    case Data::uuid:
      return size == 10 || size == 16;
    case Data::instant:
      return size == 8 || size == 10;
    case Data::duration:
      return size == 8;
    default:
      return true;
  }
}

std::vector<double> numbers(const Tuple& tuple, Edition edition) {
  const Data data = tuple.spec->data;
  const ByteView value = tuple.value;
  if (data == Data::instant || data == Data::duration) {
    return {decode_time(value, data == Data::duration && edition == Edition::of_2024)};
  }
  const bool is_list = data == Data::u16_list || data == Data::f32_list;
  const std::size_t width = is_list ? width_of(data) : value.size();
  std::vector<double> values;
  for (std::size_t at = 0; at < value.size(); at += width) {
    const auto bits = static_cast<std::uint32_t>(big_endian(value.subspan(at, width)));
    const bool is_float = (data == Data::f32 || data == Data::f32_list) && width == 4;
    values.push_back(is_float ? text::decimal(std::bit_cast<float>(bits)) : bits);
  }
  return values;
}

Bytes encode_numbers(const Spec& spec, const std::vector<double>& values, Edition edition) {
  if (values.size() != 1 && spec.data != Data::u16_list && spec.data != Data::f32_list) {
    refuse("{} takes one number, not {}; check the value", spec.name, values.size());
  }
  Bytes bytes;
  for (const double value : values) {
    if (spec.data == Data::instant || spec.data == Data::duration) {
      append_time(bytes, spec, value, edition);
    } else if (spec.data != Data::f32 && spec.data != Data::f32_list) {
      append_whole(bytes, spec, value, width_of(spec.data));
    } else if (std::abs(value) > std::numeric_limits<float>::max()) {
      refuse("{} cannot hold {}; check the value", spec.name, text::show(value));
    } else {
      append_big_endian(bytes,
                        std::isnan(value) ? not_a_number
                                          : std::bit_cast<std::uint32_t>(static_cast<float>(value)),
                        4);
    }
  }
  return bytes;
}

std::string Units::name() const {
  Unit unit;
  std::copy(exponents.begin() + 2, exponents.end(), unit.dimension.begin());
  unit.angle = exponents[0];
  std::string product = coherent(unit).name;
  const auto add = [&](const char* symbol, double power) {
    if (power != 0 && product.find(symbol) == std::string::npos) {
      const std::string factor = power == 1 ? symbol : fmt::format("{}^{}", symbol, power);
      product = product.empty() ? factor : fmt::format("{} ({})", factor, product);
    }
  };
  add("rad", exponents[0]);
  add("sr", exponents[1]);
  const std::string ratio = product.empty() ? "1" : fmt::format("({0})/({0})", product);
  const std::array<std::string, last_interpretation + 1> names{
      product.empty() ? "1" : product, ratio, fmt::format("log10({})", product),
      fmt::format("log10({})", ratio), "1",   "1"};
  return names.at(interpretation);
}

std::optional<Units> decode_units(ByteView value, std::size_t tuple_length) {
  const bool is_flat = (value.size() == 10 || value.size() == 11) && value[0] < first_unit_type;
  const auto flat = is_flat ? Bytes(value.begin(), value.end()) : flatten(value, tuple_length);
  if (!flat || flat->front() > last_interpretation) {
    return std::nullopt;
  }
  Units units{flat->front()};
  std::transform(flat->begin() + 1, flat->begin() + 10, units.exponents.begin(),
                 [](std::uint8_t octet) { return (octet - 128) / 2.0; });
  return units;
}

Bytes encode_units(const Units& units, Edition edition, std::size_t tuple_length) {
  Bytes flat{static_cast<std::uint8_t>(units.interpretation)};
  for (const double exponent : units.exponents) {
    if (std::abs(exponent) > 63 || 2 * exponent != std::round(2 * exponent)) {
      refuse("a unit cannot have the exponent {}; give whole numbers or halves", exponent);
    }
    flat.push_back(static_cast<std::uint8_t>((2 * exponent) + 128));
  }
  if (edition == Edition::of_2024) {
    flat.push_back(128);
    return flat;
  }
  Bytes nested;
  for (unsigned i = 0; i < flat.size(); ++i) {
    if (i == 0 || flat[i] != 128) {
      framing::append_tuple(nested, first_unit_type + i, Bytes{flat[i]}, tuple_length);
    }
  }
  return nested;
}

Units units_of(const Unit& unit) {
  Units units{is_dimensionless(unit) && unit.angle == 0 && !unit.name.empty() ? 1U : 0U};
  units.exponents[0] = unit.angle;
  std::ranges::copy(unit.dimension, units.exponents.begin() + 2);
  return units;
}

}  // namespace leafwise::teds::dot0
