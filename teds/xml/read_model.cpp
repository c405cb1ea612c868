#include "teds/xml/read_model.hpp"

#include <cmath>
#include <set>

#include "common/text/words.hpp"
#include "teds/xml/fields.hpp"

namespace leafwise::teds {
namespace {

void read_input(Fields& fields, Model& model) {
  Input input{fields.place(), fields.text("name"), fields.text("role"), fields.unit()};
  if (fields.is_usable()) {
    model.inputs.push_back(std::move(input));
  } else {
    model.faulty_names.push_back(input.name);
  }
}

void read_quantity(const Element& element, Fields& fields, Model& model) {
  Quantity quantity{.place = fields.place(), .name = fields.text("name"), .unit = fields.unit()};
  const bool has_unit = fields.is_sound();
  quantity.value = fields.number("value").value_or(1);
  if (has_unit) {
    const Basis none{.without_limits = "a Quantity has no range, so give the amount itself"};
    quantity.size = fields.size_at(quantity.value, quantity.unit, none);
  }
  if (const auto step = fields.number("step")) {
    if (quantity.size || *step <= 0) {
      fields.error("a step is a number above 0, and stands in place of a size; keep one of them");
    } else {
      quantity.size = Size::limit(*step / 2);
      quantity.is_rounded = true;
    }
  }
  quantity.global_label = fields.text("label");
  quantity.doubt = fields.doubt();
  quantity.description = fields.text("description");
  if (!fields.is_usable()) {
    model.faulty_names.push_back(quantity.name);
  }
  // With its unit known, expressions that use it can still be checked.
  if (has_unit && !element.is_faulty) {
    model.quantities.push_back(std::move(quantity));
  }
}

void read_correlation(const Element& element, Fields& fields, Model& model) {
  const auto r = fields.number("r");
  if (r && std::abs(*r) > 1) {
    fields.error(fmt::format("r={} is impossible; give a coefficient from -1 to 1",
                             text::quote(fields.text("r"))));
  } else if (r && !element.is_faulty) {
    model.correlations.push_back({fields.place(), fields.text("between"), fields.text("and"), *r});
  }
}

void read_ensemble(Fields& fields, Model& model) {
  std::vector<std::string> members = text::words(fields.text("members"));
  if (std::set(members.begin(), members.end()).size() < 2) {
    fields.missing("it needs two leaves or more; list their labels, separated by spaces");
  } else {
    model.ensembles.push_back({fields.place(), std::move(members)});
  }
}

}  // namespace

Model read_model(const Element& parent, Diagnostics& diagnostics) {
  Model model;
  for (const Element& element : parent.children) {
    Fields fields(element, diagnostics);
    if (element.name == "Input") {
      read_input(fields, model);
    } else if (element.name == "Quantity") {
      read_quantity(element, fields, model);
    } else if (element.name == "Correlation") {
      read_correlation(element, fields, model);
    } else if (element.name == "Ensemble") {
      read_ensemble(fields, model);
    }
  }
  return model;
}

}  // namespace leafwise::teds
