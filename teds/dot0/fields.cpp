#include "teds/dot0/fields.hpp"

#include <algorithm>
#include <cmath>

#include "common/text/number.hpp"
#include "common/text/words.hpp"

namespace leafwise::teds::dot0 {
namespace {

constexpr std::size_t most_octets_shown = 32;

std::string shortened(ByteView bytes) {
  return to_hex(bytes.first(std::min(bytes.size(), most_octets_shown))) +
         (bytes.size() > most_octets_shown ? " …" : "");
}

/// Text if it is printable, and else its octets.
std::string text_of(const Bytes& bytes) {
  const std::string letters(bytes.begin(), bytes.end());
  return text::printable(letters) == letters ? letters : to_hex(bytes);
}

void set_numbers(Field& field, const Tuple& tuple, Edition edition) {
  const Spec& spec = *tuple.spec;
  const std::vector<double> values = numbers(tuple, edition);
  if (spec.data == Data::u16_list || spec.data == Data::f32_list) {
    const auto shown = transformed(values, [](double value) { return text::show(value); });
    field.value = text::join(shown, " ");
  } else if (spec.data == Data::instant) {
    field.value = text::iso_time(time_from_seconds(values.front()));
  } else if (!std::isnan(values.front())) {
    const double value = values.front();
    field.value = value;
    if (value >= 0 && value < static_cast<double>(spec.meanings.size())) {
      field.remark = spec.meanings[static_cast<std::size_t>(value)];
    } else if (spec.name == "OError") {
      field.remark = "a standard uncertainty";
    } else if (field.unit == "K") {
      field.remark = text::show(value - 273.15, 6) + " degC";
    }
  }
}

void set_value(Field& field, const Tuple& tuple, const Teds& teds) {
  const Data data = tuple.spec->data;
  if (data == Data::units) {
    const Units units = decode_units(tuple.value, teds.tuple_length).value_or(Units());
    constexpr std::array remarks{"", "a ratio", "", "", "digital data", "an arbitrary scale"};
    field.value = units.name();
    field.remark = remarks.at(units.interpretation);
  } else if (data == Data::text || data == Data::uuid) {
    field.value = data == Data::text ? text_of(tuple.value) : to_hex(tuple.value, "");
  } else {
    set_numbers(field, tuple, teds.edition);
  }
}

void add_fields(const std::vector<Tuple>& tuples, const Teds& teds, const Field& blank,
                std::vector<Field>& list) {
  for (const Tuple& tuple : tuples) {
    if (tuple.spec != nullptr && tuple.spec->data == Data::group) {
      add_fields(tuple.children, teds, blank, list);
      continue;
    }
    Field field{.section = blank.section, .offset = tuple.place.offset};
    field.stored = teds.is_xml ? "" : shortened(tuple.value);
    if (tuple.spec == nullptr) {
      const bool is_own = tuple.type >= first_manufacturer_type;
      field.name = fmt::format("Type {}", tuple.type);
      field.value = is_own && tuple.value.size() <= most_octets_shown ? text_of(tuple.value)
                                                                      : shortened(tuple.value);
      field.remark = is_own ? "the manufacturer's" : "unknown";
    } else {
      field.name = tuple.spec->name;
      field.unit = tuple.spec->unit == physical_unit ? blank.unit : tuple.spec->unit;
      set_value(field, tuple, teds);
    }
    list.push_back(std::move(field));
  }
}

}  // namespace

std::optional<Units> physical_units(const Teds& teds) {
  const Tuple* tuple = find(teds.tuples, "PhyUnits");
  return tuple != nullptr ? decode_units(tuple->value, teds.tuple_length) : std::nullopt;
}

std::vector<Field> fields(const std::vector<Teds>& all) {
  std::vector<Field> list;
  const bool has_channels = std::ranges::count(all, channel_class, &Teds::code) > 1;
  int channel = 0;
  std::string unit;
  for (const Teds& teds : all) {
    if (teds.code == channel_class) {
      ++channel;
      unit = physical_units(teds).value_or(Units()).name();
    }
    const std::string section =
        class_of(teds.code).title +
        (has_channels && channel > 0 ? fmt::format(", channel {}", channel) : "");
    if (!teds.is_xml) {
      list.push_back(
          {section, "TEDSID",
           fmt::format("family {}, class {}, version {}", teds.family, teds.code, teds.version), "",
           teds.edition == Edition::of_2024 ? "edition 2024" : "edition 2007", teds.place.offset});
    }
    add_fields(teds.tuples, teds, {.section = section, .unit = unit == "1" ? "" : unit}, list);
    for (const Field& text : teds.texts) {
      list.push_back({section, text.name, text.value});
    }
    if (teds.checksum) {
      list.push_back({section, "Checksum", fmt::format("{:04X}", *teds.checksum)});
    }
  }
  return list;
}

}  // namespace leafwise::teds::dot0
