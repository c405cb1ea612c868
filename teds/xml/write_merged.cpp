#include "teds/xml/write_merged.hpp"

#include <algorithm>
#include <cmath>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/gum/distribution.hpp"

namespace leafwise::teds {
namespace {

/// It reads back as the same number.
std::string exactly(std::optional<double> value) {
  return value ? text::show(*value, text::number(text::show(*value, 13)) == *value ? 13 : 17) : "";
}

void set_size(Element& element, const Size& size) {
  const double k = size.bound_factor();
  if (k == default_bound_factor(size.distribution(), size.dof())) {
    element.set("standard", exactly(size.u()));
  } else {
    element.set("expanded", text::show(size.u() * k, 13)).set("k", exactly(k));
  }
  if (size.distribution() != Distribution::normal) {
    element.set("distribution", std::string(to_string(size.distribution())));
  }
  element.set("dof", std::isinf(size.dof()) ? "" : exactly(size.dof()));
}

}  // namespace

Element& accuracy_on_value(Element& channel) {
  const auto found = std::ranges::find_if(channel.children, [](const Element& child) {
    return child.name == "Accuracy" && !text::equal_ignoring_case(child.get("on"), "raw");
  });
  return found != channel.children.end() ? *found : channel.add("Accuracy").set("on", "value");
}

void write_calibration(const Calibration& calibration, Element& element) {
  const auto day = [](std::optional<Time> time) { return time ? text::iso_date(*time) : ""; };
  const Element own = std::exchange(element, {"Calibration", element.place});
  element.set("date", day(calibration.date))
      .set("due", day(calibration.due))
      .set("certificate", calibration.certificate);
  for (const char* name : {"method", "degree", "interpolation", "description"}) {
    element.set(name, own.get(name));
  }
  element.children = own.children;
  for (const Point& point : own.children.empty() ? calibration.points : std::vector<Point>()) {
    Element& added = element.add("Point");
    added.set("indicated", exactly(point.indicated)).set("reference", exactly(point.reference));
    if (point.size) {
      set_size(added, *point.size);
    }
  }
}

void write_merged(const ChannelDraft& draft, Element& channel) {
  const Channel& merged = draft.channel;
  channel.set("unit", merged.unit.name)
      .set("low", exactly(merged.low))
      .set("high", exactly(merged.high));
  for (const Quantity& quantity : std::span(merged.model.quantities).last(draft.coefficients)) {
    Element& added = channel.add("Quantity").set("name", quantity.name);
    added.set("value", exactly(quantity.value)).set("unit", quantity.unit.name);
    if (const auto& size = quantity.size; size && quantity.is_rounded) {
      added.set("step", text::show(2 * size->u() * size->bound_factor(), 6));
    } else if (size) {
      set_size(added, *size);
    }
  }
  if (merged.conversion && channel.child("Conversion") == nullptr) {
    channel.add("Conversion").set("expression", merged.conversion->expression.text());
  }
  if (merged.calibration) {
    Element* own = channel.child("Calibration");
    write_calibration(*merged.calibration, own != nullptr ? *own : channel.add("Calibration"));
  }
  for (const Term& term : draft.terms) {
    Element& added = accuracy_on_value(channel).add(term.element);
    added.set("name", term.name).set(term.size.form, term.size.phrase.text());
  }
}

}  // namespace leafwise::teds
