#include "teds/dot4/fields.hpp"

#include <charconv>
#include <sstream>

#include "common/text/number.hpp"
#include "common/text/words.hpp"

namespace leafwise::teds::dot4 {
namespace {

constexpr double standard_gravity = 9.80665;

/// The figure as a data sheet would print it.
std::string remark(const Entry& entry, double value, const Manufacturers& manufacturers) {
  if (entry.item->name == "ManufacturerID") {
    return manufacturers.contains(entry.code) ? manufacturers.at(entry.code) : "";
  }
  if (entry.unit == "V/(m/s^2)") {
    return text::show(1e3 * standard_gravity * value, 5) + " mV/g";
  }
  if (entry.unit == "V/V" || entry.unit == "V/Pa" || entry.unit == "V/N") {
    return text::show(1e3 * value, 6) + " m" + entry.unit;
  }
  return entry.item->type == Type::select ? entry.text() : "";
}

}  // namespace

Manufacturers read_manufacturers(std::string_view list) {
  Manufacturers manufacturers;
  std::istringstream lines{std::string(list)};
  for (std::string line; std::getline(lines, line);) {
    const std::size_t comma = line.find(',');
    unsigned id = 0;
    if (text::lower(line).starts_with("0x") && comma != std::string::npos &&
        std::from_chars(&line[2], &line[comma], id, 16).ec == std::errc()) {
      manufacturers[id] = text::trim(std::string_view(line).substr(comma + 1));
    }
  }
  if (manufacturers.empty()) {
    refuse("it names no manufacturer; give a list whose lines read \"0x0011, Name\"");
  }
  return manufacturers;
}

std::vector<Field> fields(const Teds& teds, const Manufacturers& manufacturers) {
  std::vector<Field> list;
  std::string section = "Basic TEDS";
  for (const Entry& entry : teds.entries) {
    const Item& item = *entry.item;
    if (item.name == "Selector") {
      const Template* next =
          &entry + 1 < teds.entries.data() + teds.entries.size() && entry.code == 0
              ? find_template((&entry + 1)->code)
              : nullptr;
      section = next != nullptr ? fmt::format("Template {}: {}", next->id, next->title) : "End";
    }
    Field field{.section = section, .name = item.name, .unit = entry.unit};
    if (const auto value = entry.value()) {
      const bool is_text =
          item.type == Type::letters || item.type == Type::date || item.type == Type::enumeration;
      field.value = is_text ? decltype(field.value)(entry.text()) : *value;
      field.remark = remark(entry, *value, manufacturers);
    }
    if (item.type != Type::constant) {
      field.offset = entry.place.offset;
      field.stored = fmt::format("0x{:X} in {} bits from bit {}", entry.code, item.bits, entry.bit);
    }
    list.push_back(std::move(field));
  }
  if (teds.user_text) {
    list.push_back({section, "UserText", *teds.user_text});
  }
  return list;
}

}  // namespace leafwise::teds::dot4
