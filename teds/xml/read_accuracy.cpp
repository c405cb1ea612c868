#include "teds/xml/read_accuracy.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "teds/model/ranges.hpp"
#include "teds/xml/fields.hpp"

namespace leafwise::teds {
namespace {

constexpr double highest_degree = 10;

/// What is sound in other terms, and doubtful in this one.
void check_wording(TermKind kind, const StatedSize& size,
                   const std::optional<SizePhrase>& linearity, Fields& fields) {
  const bool is_fixed = kind == TermKind::offset || kind == TermKind::linearity;
  if ((is_fixed && size.phrase.has_bare_fraction()) ||
      (linearity && linearity->has_bare_fraction())) {
    fields.doubt(
        R"(the fraction was read as of the reading, which is rare for an offset or a linearity; write "of reading", "of range" or "of span")");
  }
  if (kind == TermKind::noise && size.form == "limit" &&
      text::lower(size.phrase.text()).ends_with("rms")) {
    fields.doubt(
        R"(an rms noise was read as a limit; write standard="…" for an rms value, or leave "rms" out)");
  }
  const SizePhrase* other = kind == TermKind::resolution ? &size.phrase : nullptr;
  if (other = linearity ? &*linearity : other; other != nullptr && !other->doubt().empty()) {
    fields.doubt(other->doubt());
  }
}

std::optional<Term> read_term(const Element& element, const Unit& unit, Diagnostics& diagnostics) {
  static const std::map<std::string, TermKind> kinds{
      {"Offset", TermKind::offset},         {"Gain", TermKind::gain},
      {"Linearity", TermKind::linearity},   {"Total", TermKind::total},
      {"Resolution", TermKind::resolution}, {"Noise", TermKind::noise}};
  const TermKind kind = kinds.at(element.name);
  Fields fields(element, diagnostics);
  const auto phrase = [&](std::string_view written) { return SizePhrase::parse(written, unit); };
  std::optional<StatedSize> size;
  if (kind != TermKind::resolution) {
    size = fields.size(kind == TermKind::gain ? nullptr : &unit);
  } else if (const auto step = fields.read("step", phrase)) {
    size = {"step", *step, Size::limit(0.5)};
  }
  if (!size && fields.is_sound()) {
    fields.missing("it has no size; add standard, expanded or limit");
  }
  const auto linearity = fields.read("linearity", phrase);
  if (!size || !fields.is_sound()) {
    return std::nullopt;
  }
  check_wording(kind, *size, linearity, fields);
  const std::string name = fields.text("name");
  return Term{element.place,
              element.name,
              kind,
              name.empty() ? text::lower(element.name) : name,
              fields.text("label"),
              *size,
              linearity,
              fields.doubt()};
}

std::vector<Term> read_terms(const Element& parent, const Unit& unit, Diagnostics& diagnostics) {
  std::vector<Term> terms;
  for (const Element& element : parent.children) {
    if (auto term =
            element.name == "Range" ? std::nullopt : read_term(element, unit, diagnostics)) {
      terms.push_back(std::move(*term));
    }
  }
  return terms;
}

std::size_t read_degree(std::string_view written) {
  const double degree = text::number(written);
  if (degree < 0 || degree > highest_degree || degree != std::floor(degree)) {
    refuse("a degree is a whole number from 0 to the limit of {}; 1 is a straight line",
           highest_degree);
  }
  return static_cast<std::size_t>(degree);
}

void read_interpolation(Fields& fields, const Unit& unit, const Basis& limits,
                        Calibration& calibration) {
  calibration.estimates_interpolation = text::lower(fields.text("interpolation")) == "estimate";
  if (calibration.estimates_interpolation) {
    return;
  }
  fields.read("interpolation", [&](std::string_view written) {
    if (!written.empty() && text::is_letter(written.front()) && !written.starts_with("±")) {
      refuse(R"(it is no size; write a limit such as "2 mV", or "estimate")");
    }
    const SizePhrase phrase = SizePhrase::parse(written, unit);
    calibration.interpolation = phrase.resolve(limits);
    if (!phrase.doubt().empty()) {
      fields.doubt(phrase.doubt());
    }
    return true;
  });
  calibration.doubt = fields.doubt();
}

}  // namespace

Accuracy read_accuracy(const Element& element, const Unit& unit, Diagnostics& diagnostics) {
  Accuracy accuracy{
      .place = element.place, .unit = unit, .terms = read_terms(element, unit, diagnostics)};
  for (const Element* child : children_named(element, "Range")) {
    Fields fields(*child, diagnostics);
    const auto up_to = fields.number("upTo");
    Range range{fields.text("upTo"), up_to.value_or(0), read_terms(*child, unit, diagnostics)};
    if (up_to && (*up_to <= 0 || find_range(accuracy, *up_to))) {
      fields.error(fmt::format("upTo=\"{}\" is {}; give each range its own upper end, above 0",
                               range.spelling, *up_to <= 0 ? "not positive" : "repeated"));
    } else if (up_to) {
      accuracy.ranges.push_back(std::move(range));
    }
  }
  std::ranges::sort(accuracy.ranges, {}, &Range::up_to);
  return accuracy;
}

Calibration read_calibration(const Element& element, const Unit& unit, const Basis& limits,
                             Diagnostics& diagnostics) {
  const std::size_t errors = diagnostics.error_count();
  Fields fields(element, diagnostics);
  Calibration calibration{element.place, fields.read("date", text::date),
                          fields.read("due", text::date), fields.text("certificate")};
  const bool is_fit = fields.choice("method", {"interpolate", "fit"}) == 1;
  const std::size_t degree = fields.read("degree", read_degree).value_or(1);
  if (fields.is_sound() && !is_fit && fields.has("degree")) {
    fields.error("only a fit has a degree; add method=\"fit\", or remove it");
  }
  read_interpolation(fields, unit, limits, calibration);
  bool is_whole = !element.is_faulty;
  for (const Element& child : element.children) {
    Fields point(child, diagnostics);
    const double reference = point.number("reference").value_or(0);
    calibration.points.push_back({child.place, point.number("indicated").value_or(0), reference,
                                  point.size_at(reference, unit, limits)});
    is_whole = is_whole && !child.is_faulty;
    calibration.doubt = calibration.doubt.empty() ? point.doubt() : calibration.doubt;
  }
  calibration.degree = is_fit ? std::optional(degree) : std::nullopt;
  return is_whole && diagnostics.error_count() == errors ? calibration : Calibration{element.place};
}

}  // namespace leafwise::teds
