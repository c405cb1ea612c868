#include "teds/merge.hpp"

#include <algorithm>
#include <cmath>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/expression/parser.hpp"
#include "framework/gum/distribution.hpp"
#include "framework/units/unit.hpp"
#include "leafwise/result.hpp"

namespace leafwise::teds {
namespace {

std::string figure(double value) {
  return text::show(value, 13);
}

/// A frequency may need every digit.
int digits_for(double value, const std::optional<Size>& size) {
  return size && size->u() < 1e-10 * std::abs(value) ? 17 : 13;
}

void set_size(Element& element, const Size& size) {
  const bool is_standard =
      size.bound_factor() == default_bound_factor(size.distribution(), size.dof());
  if (is_standard) {
    element.set("standard", figure(size.u()));
  } else {
    element.set("expanded", figure(size.u() * size.bound_factor()))
        .set("k", figure(size.bound_factor()));
  }
  element.set("distribution", size.distribution() == Distribution::normal
                                  ? ""
                                  : std::string(to_string(size.distribution())));
  element.set("dof", std::isinf(size.dof()) ? "" : figure(size.dof()));
}

Affine into(const Transducer& transducer, const std::string& unit) {
  return transducer.unit ? reading_conversion(parse_unit(*transducer.unit), parse_unit(unit))
                         : Affine();
}

void add_coefficients(const Transducer& transducer, const std::string& conversion, Element& channel,
                      const Place& at) {
  const Expression expression(conversion);
  for (const auto& [name, value, unit, step, size] : transducer.coefficients) {
    if (expression.uses(name)) {
      Element& quantity = channel.children.emplace_back(Element{"Quantity", at});
      quantity.set("name", name)
          .set("value", text::show(value, digits_for(value, size)))
          .set("unit", unit);
      quantity.set("step", step > 0 ? text::show(step, 6) : "");
      if (size) {
        set_size(quantity, *size);
      }
    }
  }
}

/// The name and unit of what carries the signal: raw, or the only Input of a channel without a
/// Source.
std::pair<std::string, Unit> find_signal(const Transducer& transducer, const Element& channel) {
  const Element* source = channel.child("Source");
  const Element* input = channel.child("Input");
  if (source != nullptr && source->find("unit") != nullptr) {
    return {"raw", parse_unit(source->get("unit"))};
  }
  if (source != nullptr || std::ranges::count(channel.children, "Input", &Element::name) != 1) {
    refuse(
        "a reading could be the sensor's signal or its value; give the Source unit=\"{}\" for the "
        "signal, or unit=\"{}\" if the instrument converts it",
        transducer.raw_unit.value_or(""), channel.get("unit"));
  }
  return {input->get("name"), parse_unit(input->get("unit"))};
}

/// False where the instrument has converted the signal already.
bool add_conversion(const Transducer& transducer, Element& channel, const Place& at) {
  if (const Element* own = channel.child("Conversion")) {
    add_coefficients(transducer, own->get("expression"), channel, at);
    return true;
  }
  std::string conversion = transducer.conversion;
  if (const auto& raw_unit = transducer.raw_unit) {
    const auto [name, unit] = find_signal(transducer, channel);
    const bool is_signal =
        same_dimension(unit, parse_unit(*raw_unit)) &&
        (!raw_unit->ends_with("V/V") || unit.name.find('V') != std::string::npos);
    if (!is_signal && !same_dimension(unit, parse_unit(channel.get("unit")))) {
      refuse("the sensor gives {} for {}, and the channel reads {}; check the units", *raw_unit,
             channel.get("unit"), describe(unit));
    }
    if (!is_signal) {
      if (name != "raw") {
        channel.add("Conversion").set("expression", name);
      }
      return false;
    }
    if (unit.name == channel.get("unit") && unit.name != *raw_unit) {
      refuse(
          "a reading in {} could be the sensor's signal or its value; give the Source unit=\"{}\" "
          "for the signal, or the channel <Conversion expression=\"raw\"/>",
          unit.name, *raw_unit);
    }
    if (conversion.empty()) {
      refuse("no conversion follows from it, as {}; give the channel a Conversion",
             transducer.obstacle);
    }
    conversion = text::replace_all(conversion, "raw", name);
  } else if (channel.child("Source") != nullptr) {
    refuse("it states a value, not a correction, so the channel reads nothing; remove its Source");
  }
  add_coefficients(transducer, conversion, channel, at);
  const bool is_absolute = parse_unit(transducer.unit.value_or("")).kind == Kind::either &&
                           parse_unit(channel.get("unit")).kind == Kind::point;
  channel.children.emplace_back(Element{"Conversion", at})
      .set("expression", is_absolute ? "celsius(" + conversion + ")" : conversion);
  return true;
}

std::optional<Time> day_in(const Element& calibration, const char* attribute) {
  const std::string written = calibration.get(attribute);
  return written.empty() ? std::nullopt : std::optional(text::date(written));
}

/// The one with points counts, or else the later. The other adds its method, and if it may be of
/// the same day, its certificate and an earlier due date.
void add_calibration(Element other, Element& channel) {
  Element* kept = channel.child("Calibration");
  if (kept == nullptr) {
    channel.children.push_back(std::move(other));
    return;
  }
  if (!other.children.empty() && !kept->children.empty()) {
    refuse("the channel has calibration points already, from line {}; keep one calibration",
           kept->place.line);
  }
  if (!other.children.empty() ||
      (kept->children.empty() && day_in(other, "date") > day_in(*kept, "date"))) {
    std::swap(*kept, other);
  }
  for (const char* name : {"method", "degree", "description"}) {
    kept->set(name, other.get(name));
  }
  if (const auto date = day_in(other, "date"); !date || date == day_in(*kept, "date")) {
    if (const auto due = day_in(other, "due"); due && due < day_in(*kept, "due")) {
      std::erase_if(kept->attributes, [](const Attribute& one) { return one.name == "due"; });
    }
    kept->set("due", other.get("due")).set("certificate", other.get("certificate"));
  }
}

}  // namespace

Element calibration_element(const Transducer& transducer, const std::string& unit,
                            const Place& at) {
  const Affine map = into(transducer, unit);
  const auto date = [](std::optional<Time> time) { return time ? text::iso_date(*time) : ""; };
  Element calibration{"Calibration", at};
  calibration.set("date", date(transducer.date))
      .set("due", date(transducer.due))
      .set("certificate", transducer.certificate);
  for (const auto& [indicated, reference, size] : transducer.points) {
    const int digits = digits_for(indicated, size);
    Element& point = calibration.add("Point")
                         .set("indicated", text::show(map(indicated), digits))
                         .set("reference", text::show(map(reference), digits));
    if (size) {
      set_size(point, size->times(map.scale));
    }
  }
  return calibration;
}

void check_serial(const std::string& serial, const Transducer& certified, const Place& at,
                  Diagnostics& diagnostics) {
  if (!serial.empty() && !certified.serial.empty() && serial != certified.serial) {
    diagnostics.warning(at, "other-serial",
                        fmt::format("the device's serial number is {}, but the certificate is for "
                                    "{}; check that it is the right one",
                                    text::quote(serial), text::quote(certified.serial)));
  }
}

Element& accuracy_on_value(Element& channel) {
  const auto found = std::ranges::find_if(channel.children, [](const Element& child) {
    return child.name == "Accuracy" && !text::equal_ignoring_case(child.get("on"), "raw");
  });
  return found != channel.children.end() ? *found : channel.add("Accuracy").set("on", "value");
}

void merge(const Transducer& transducer, Element& channel, const Place& at) {
  channel.set("unit", transducer.unit.value_or(""));
  const Affine map = into(transducer, channel.get("unit"));
  channel.set("low", transducer.low ? figure(map(*transducer.low)) : "");
  channel.set("high", transducer.high ? figure(map(*transducer.high)) : "");
  Element calibration = calibration_element(transducer, channel.get("unit"), at);
  if ((transducer.raw_unit || !transducer.conversion.empty()) &&
      !add_conversion(transducer, channel, at)) {
    // An instrument that reads the TEDS applies its table too.
    calibration.children.clear();
  }
  if (!calibration.attributes.empty() || !calibration.children.empty()) {
    add_calibration(std::move(calibration), channel);
  }
  if (transducer.u) {
    accuracy_on_value(channel)
        .children.emplace_back(Element{"Total", at})
        .set("name", "oerror")
        .set("standard", figure(*transducer.u * map.scale));
  }
}

}  // namespace leafwise::teds
