#include "teds/dot4/from_device.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <regex>

#include "common/text/words.hpp"
#include "framework/program/evaluator.hpp"

namespace leafwise::teds::dot4 {
namespace {

/// The channel's indication as a straight line in raw.
Affine straight_line(const Channel& channel) {
  if (!channel.model.inputs.empty() || !channel.has_raw) {
    refuse("it depends on other roles, which IEEE 1451.4 cannot say; convert to 1451.0");
  }
  const auto graph = std::make_shared<Graph>();
  const NodeId raw = graph->input();
  Scope scope;
  scope.define("raw", declare(raw, channel.raw_unit), Scope::Over::nothing);
  for (const Quantity& quantity : channel.model.quantities) {
    scope.define(quantity.name, declare(graph->constant(quantity.value), quantity.unit),
                 Scope::Over::nothing);
  }
  const NodeId output = indication(*graph, channel, scope).node;
  const Program program(graph, std::array{output});
  constexpr std::array probes{0.0, 1e3, -1e6, -0.7, 1e-3, 37.0, 1e6};
  Evaluator evaluator(program, probes.size(), Evaluator::Keeps::inputs_and_outputs);
  std::ranges::copy(probes, evaluator.value(program.step_of(raw)));
  evaluator.forward(probes.size());
  const double* y = evaluator.value(program.step_of(output));
  const Affine line{(y[1] - y[0]) / probes[1], y[0]};
  for (std::size_t i = 0; i < probes.size(); ++i) {
    const bool is_on_it =
        std::abs(y[i] - line(probes.at(i))) <= 1e-9 * (std::abs(y[i]) + std::abs(y[0]));
    if (!is_on_it || line.scale == 0) {
      refuse(
          "its Conversion is no straight line, and only those are written to IEEE 1451.4; convert "
          "to 1451.0");
    }
  }
  return line;
}

bool measures(const Unit& unit, const std::string& other) {
  const Unit known = parse_unit(other);
  return same_dimension(unit, known) && unit.angle == known.angle;
}

/// The same unit if the standard has it, or else the first of that kind.
std::size_t find_measurand(const Unit& unit) {
  const auto& units = measurand_units();
  auto found = std::ranges::find(units, unit.name);
  if (found == units.end() && !is_dimensionless(unit)) {
    found =
        std::ranges::find_if(units, [&](const std::string& name) { return measures(unit, name); });
  }
  if (found == units.end()) {
    refuse("IEEE 1451.4 has no measurand in {}; convert to 1451.0", describe(unit));
  }
  return static_cast<std::size_t>(found - units.begin());
}

unsigned add_limits(const Channel& channel, Affine line, double low, double high, Values& values) {
  struct Signal {
    const char* unit;
    unsigned id;
    double single_precision;
  };
  constexpr std::array signals{Signal{"V", 30, 3}, Signal{"A", 31, 1}, Signal{"ohm", 32, 3},
                               Signal{"V/V", 33, 2}};
  const auto* signal = std::ranges::find_if(
      signals, [&](const Signal& one) { return measures(channel.raw_unit, one.unit); });
  if (signal == signals.end() ||
      (signal->id == 33 && channel.raw_unit.name.find('V') == std::string::npos)) {
    refuse(
        "IEEE 1451.4 describes a sensor's electrical signal, and this Source is in {}; give it a "
        "Source in V, A, ohm or mV/V with a Conversion",
        describe(channel.raw_unit));
  }
  const std::size_t measurand = find_measurand(channel.unit);
  const Affine physical =
      reading_conversion(channel.unit, parse_unit(measurand_units()[measurand]));
  const auto electrical = [&](double y) {
    return (y - line.offset) / line.scale * channel.raw_unit.scale;
  };
  values.insert({{"PhysicalMeasurand", static_cast<double>(measurand)},
                 {"ElecPrecision", signal->single_precision},
                 {"MinPhysVal", physical(low)},
                 {"MaxPhysVal", physical(high)},
                 {"MinElecVal", electrical(low)},
                 {"MaxElecVal", electrical(high)}});
  return signal->id;
}

unsigned add_sensitivity(const Channel& channel, Affine line, Values& values) {
  const bool is_force = measures(channel.unit, "N");
  const bool is_sound = measures(channel.unit, "Pa");
  if (!measures(channel.raw_unit, "V") || line.offset != 0 ||
      !(is_force || is_sound || measures(channel.unit, "m/s^2"))) {
    refuse("IEEE 1451.4 states such a sensor by its limits; give the channel low and high");
  }
  values.insert({{"TransducerType", is_force ? 1 : 0},
                 {"Sens@Ref", channel.raw_unit.scale / std::abs(line.scale * channel.unit.scale)},
                 {"Sign", line.scale < 0 ? 1 : 0}});
  return is_sound ? 27 : 25;
}

void add_identity(const Device& device, Values& values, std::vector<std::string>& lost) {
  const auto take = [&](const char* what, const std::string& text, const char* pattern,
                        const std::vector<std::pair<const char*, double>>& fields) {
    std::smatch match;
    Values found;
    bool fits = std::regex_match(text, match, std::regex(pattern));
    for (std::size_t i = 0; fits && i < fields.size(); ++i) {
      const std::string part = match.str(i + 1);
      const double letter = part.empty() || part == " " ? 0 : part[0] - 'A' + 1;
      const double number = !part.empty() && text::is_digit(part[0]) ? std::stod(part) : letter;
      fits = number <= fields[i].second;
      found.emplace(fields[i].first, number);
    }
    if (fits) {
      values.merge(found);
    } else if (!text.empty()) {
      lost.push_back(fmt::format("the {} {}", what, text::quote(text)));
    }
  };
  take("manufacturer", device.manufacturer, R"((?:.{0,200}ID )?(\d{1,5})\)?)",
       {{"ManufacturerID", 16383}});
  take("model", device.model, R"((\d{1,5})(?:([A-Z ])(\d{1,2}))?)",
       {{"ModelNumber", 32767}, {"VersionLetter", 26}, {"VersionNumber", 63}});
  take("serial number", device.serial, R"((\d{1,8}))", {{"SerialNumber", 16777215}});
}

void add_dates(const Calibration& calibration, Values& values, std::vector<std::string>& lost) {
  const auto days = [](Time from, Time to) {
    return std::chrono::floor<std::chrono::days>(to - from).count();
  };
  if (calibration.date) {
    values.emplace("CalDate", days(first_day, *calibration.date));
  }
  if (calibration.date && calibration.due) {
    values.emplace("CalPeriod", days(*calibration.date, *calibration.due));
  }
  if (!calibration.points.empty() || !calibration.certificate.empty() || !calibration.date) {
    lost.emplace_back("the calibration's certificate and corrections");
  }
}

}  // namespace

Bits from_channel(const Device& device, const Channel& channel, std::vector<std::string>& lost) {
  const Affine line = straight_line(channel);
  Values values;
  const unsigned id = channel.low && channel.high
                          ? add_limits(channel, line, *channel.low, *channel.high, values)
                          : add_sensitivity(channel, line, values);
  add_identity(device, values, lost);
  if (!channel.transducer.empty()) {
    lost.push_back("the imported identity, " + channel.transducer);
  }
  if (channel.calibration) {
    add_dates(*channel.calibration, values, lost);
  }
  if (!channel.stages.empty() ||
      std::ranges::any_of(channel.model.quantities, &Quantity::states_accuracy)) {
    lost.emplace_back("all accuracy and uncertainty");
  }
  lost.emplace_back(device.channels.size() > 1
                        ? "the other channels, and all names, roles and settings"
                        : "the names, the role and any plugin settings");
  return write_stream({id}, std::move(values));
}

}  // namespace leafwise::teds::dot4
