#include "teds/merge.hpp"

#include <algorithm>
#include <cmath>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/gum/distribution.hpp"

namespace leafwise::teds {
namespace {

/// Figures go into the identities of leaves, which the rounding of a change of units must not
/// decide. Other digits would give stored leaves new identities.
double rounded(double value, int digits = 13) {
  return text::number(text::show(value, digits));
}

/// A frequency may need every digit.
int digits_for(double value, const std::optional<Size>& size) {
  return size && size->u() < 1e-10 * std::abs(value) ? 17 : 13;
}

Size rounded(const Size& size) {
  const double dof = std::isinf(size.dof()) ? size.dof() : rounded(size.dof());
  const double k = size.bound_factor();
  return k == default_bound_factor(size.distribution(), size.dof())
             ? Size::standard(rounded(size.u()), size.distribution(), dof)
             : Size::expanded(1, rounded(k), size.distribution(), dof).times(rounded(size.u() * k));
}

Affine into(const Transducer& transducer, const Unit& unit) {
  return transducer.unit ? reading_conversion(parse_unit(*transducer.unit), unit) : Affine();
}

bool declares(const Model& model, const std::string& name) {
  return std::ranges::count(model.inputs, name, &Input::name) > 0 ||
         std::ranges::count(model.quantities, name, &Quantity::name) > 0;
}

bool states_interpolation(const Channel& channel) {
  return channel.calibration && channel.calibration->states_interpolation();
}

void add_coefficients(const Transducer& transducer, const Expression& conversion,
                      ChannelDraft& draft, const Place& at) {
  for (const auto& [name, value, unit, step, size] : transducer.coefficients) {
    // A Conversion of the channel's own means the channel's own names.
    if (conversion.uses(name) &&
        !(draft.channel.conversion && declares(draft.channel.model, name))) {
      Quantity& quantity = draft.channel.model.quantities.emplace_back(
          Quantity{at, name, rounded(value, digits_for(value, size)), parse_unit(unit)});
      if (size || step > 0) {
        quantity.size = size ? rounded(*size) : Size::limit(rounded(step, 6) / 2);
        quantity.is_rounded = !size;
        quantity.doubt = transducer.points.empty() ? transducer.doubt : "";
      }
      ++draft.coefficients;
    }
  }
}

/// The name and unit of what carries the signal: raw, or the only Input of a channel without a
/// Source.
std::pair<std::string, Unit> find_signal(const Transducer& transducer, const ChannelDraft& draft) {
  std::vector<Input> inputs = draft.channel.model.inputs;
  if (transducer.needs_cold_junction && inputs.size() > 1) {
    std::erase_if(inputs, [](const Input& input) { return input.name == cold_junction; });
  }
  if (draft.states_raw_unit) {
    return {"raw", draft.channel.raw_unit};
  }
  if (draft.has_source || inputs.size() != 1) {
    refuse(
        "a reading could be the sensor's signal or its value; give the Source unit=\"{}\" for the "
        "signal, or unit=\"{}\" if the instrument converts it",
        transducer.raw_unit.value_or(""), draft.channel.unit.name);
  }
  return {inputs.front().name, inputs.front().unit};
}

/// The channel has a Conversion already, which may use the coefficients.
void serve_conversion(const Transducer& transducer, const Conversion& own, ChannelDraft& draft,
                      const Place& at, Diagnostics& diagnostics) {
  if (transducer.points_need_conversion) {
    refuse(
        "it brings the sensor's curve, and the channel has a conversion already, from line {}; "
        "remove that, or put this Import first",
        own.place.line);
  }
  const std::size_t before = draft.coefficients;
  add_coefficients(transducer, own.expression, draft, at);
  if (!transducer.raw_unit && draft.coefficients == before) {
    diagnostics.warning(
        at, "not-applied",
        fmt::format("the certificate states a value, which the channel's Conversion "
                    "does not use; use it by the name {}, or choose a correction",
                    transducer.conversion));
  }
}

void require_conversion(const Transducer& transducer, const Model& model) {
  if (transducer.conversion.empty()) {
    refuse("no conversion follows from it, as {}; give the channel a Conversion",
           transducer.obstacle);
  }
  if (transducer.needs_cold_junction && !declares(model, cold_junction)) {
    refuse(R"(a thermocouple needs the temperature of its cold junction; give the channel <Input )"
           R"(name="{}" role="…" unit="degC"/>, or a Quantity of that name with its uncertainty)",
           cold_junction);
  }
}

/// False where the instrument has converted the signal already.
bool add_conversion(const Transducer& transducer, ChannelDraft& draft, const Place& at,
                    Diagnostics& diagnostics) {
  Channel& channel = draft.channel;
  if (channel.conversion) {
    serve_conversion(transducer, *channel.conversion, draft, at, diagnostics);
    return true;
  }
  std::string conversion = transducer.conversion;
  if (const auto& raw_unit = transducer.raw_unit) {
    const auto [name, unit] = find_signal(transducer, draft);
    const bool is_signal =
        same_dimension(unit, parse_unit(*raw_unit)) &&
        (!raw_unit->ends_with("V/V") || unit.name.find('V') != std::string::npos);
    if (!is_signal && !same_dimension(unit, channel.unit)) {
      refuse("the sensor gives {} for {}, and the channel reads {}; check the units", *raw_unit,
             channel.unit.name, describe(unit));
    }
    if (!is_signal && transducer.points_need_conversion) {
      refuse(
          "it calibrates the sensor's signal, and says nothing of an instrument's conversion to "
          "{}; read the signal, and give the Source unit=\"{}\"",
          unit.name, *raw_unit);
    }
    if (!is_signal) {
      if (name != "raw") {
        channel.conversion = {channel.place, Expression(name)};
      }
      return false;
    }
    if (unit.name == channel.unit.name && unit.name != *raw_unit) {
      refuse(
          "a reading in {} could be the sensor's signal or its value; give the Source unit=\"{}\" "
          "for the signal, or the channel <Conversion expression=\"raw\"/>",
          unit.name, *raw_unit);
    }
    require_conversion(transducer, channel.model);
    conversion = text::replace_all(conversion, "raw", name);
  } else if (draft.has_source) {
    refuse(
        "it states a value, not a correction, so the channel reads nothing; remove its Source, or "
        R"(choose an instrument's columns with indicated="N" reference="N")");
  }
  const bool is_absolute = parse_unit(transducer.unit.value_or("")).kind == Kind::either &&
                           channel.unit.kind == Kind::point;
  const Expression expression(is_absolute ? "celsius(" + conversion + ")" : conversion);
  add_coefficients(transducer, expression, draft, at);
  channel.conversion = {at, expression};
  if (!transducer.caveat.empty() &&
      !(transducer.points_need_conversion && states_interpolation(channel))) {
    diagnostics.warning(at, "unverified", transducer.caveat);
  }
  return true;
}

/// The one with points counts, or else the later. The other adds its method, and if it may be of
/// the same day, its certificate and an earlier due date.
Calibration combined(Calibration kept, Calibration other) {
  if (!other.points.empty() && !kept.points.empty()) {
    refuse("the channel has calibration points already, from line {}; keep one calibration",
           kept.place.line);
  }
  if (!other.points.empty() || (kept.points.empty() && other.date > kept.date)) {
    std::swap(kept, other);
  }
  kept.degree = kept.degree ? kept.degree : other.degree;
  if (!kept.states_interpolation()) {
    kept.interpolation = other.interpolation;
    kept.estimates_interpolation = other.estimates_interpolation;
  }
  kept.doubt = kept.doubt.empty() ? other.doubt : kept.doubt;
  if (!other.date || other.date == kept.date) {
    kept.due = !kept.due || (other.due && other.due < kept.due) ? other.due : kept.due;
    kept.certificate = kept.certificate.empty() ? other.certificate : kept.certificate;
  }
  return kept;
}

}  // namespace

Calibration calibration_of(const Transducer& transducer, const Unit& unit, const Place& at) {
  const Affine map = into(transducer, unit);
  const auto day = [](std::optional<Time> time) -> std::optional<Time> {
    return time ? std::chrono::floor<std::chrono::days>(*time) : time;
  };
  Calibration calibration{at, day(transducer.date), day(transducer.due),
                          std::string(text::trim(transducer.certificate))};
  for (const auto& [place, indicated, reference, size] : transducer.points) {
    const int digits = digits_for(indicated, size);
    calibration.points.push_back({at, rounded(map(indicated), digits),
                                  rounded(map(reference), digits),
                                  size ? rounded(size->times(map.scale)) : size});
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

void merge_scale(const Transducer& transducer, ChannelDraft& draft) {
  Channel& channel = draft.channel;
  if (!draft.states_unit && channel.unit.name.empty()) {
    channel.unit = parse_unit(transducer.unit.value_or(""));
  }
  const Affine map = into(transducer, channel.unit);
  channel.low = channel.low || !transducer.low ? channel.low : rounded(map(*transducer.low));
  channel.high = channel.high || !transducer.high ? channel.high : rounded(map(*transducer.high));
}

void merge_model(const Transducer& transducer, ChannelDraft& draft, const Place& at,
                 Diagnostics& diagnostics) {
  Channel& channel = draft.channel;
  Calibration added = calibration_of(transducer, channel.unit, at);
  if ((transducer.raw_unit || !transducer.conversion.empty()) &&
      !add_conversion(transducer, draft, at, diagnostics)) {
    // An instrument that reads the TEDS applies its table too.
    added.points.clear();
  }
  added.doubt = transducer.doubt;
  // A curve's caveat is about the way between its points, which an interpolation covers.
  if (transducer.points_need_conversion && added.doubt.empty() && !states_interpolation(channel)) {
    added.doubt = transducer.caveat;
  }
  if (added.date || added.due || !added.certificate.empty() || !added.points.empty()) {
    channel.calibration = channel.calibration ? combined(*channel.calibration, added) : added;
  }
  if (transducer.u) {
    const Size size = Size::standard(rounded(*transducer.u * into(transducer, channel.unit).scale));
    draft.terms.push_back({at,
                           "Total",
                           TermKind::total,
                           "oerror",
                           "",
                           {"standard", SizePhrase(size.u()), Size::standard(1)}});
  }
}

}  // namespace leafwise::teds
