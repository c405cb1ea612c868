#include "teds/cli/data_sheet.hpp"

#include <algorithm>
#include <cmath>

#include "common/text/number.hpp"
#include "common/text/secrets.hpp"
#include "common/text/words.hpp"

namespace leafwise::teds {
namespace {

std::string spell(const Amount& amount, const Unit& unit) {
  std::vector<std::string> parts;
  if (amount.absolute != 0 || amount.of_reading == 0) {
    parts.push_back(text::with_unit(text::show(amount.absolute, 6), unit.name));
  }
  if (amount.of_reading != 0) {
    const bool is_small = amount.of_reading < 1e-3;
    parts.push_back(fmt::format("{} {} of reading",
                                text::show(amount.of_reading * (is_small ? 1e6 : 1e2), 6),
                                is_small ? "ppm" : "%"));
  }
  return text::join(parts, " + ");
}

std::string spell(const std::vector<Amount>& amounts, double factor, const Unit& unit) {
  const auto side = [&](const Amount& amount) {
    return spell({factor * amount.absolute, factor * amount.of_reading}, unit);
  };
  return text::join(transformed(amounts, side), " or ");
}

std::string spell(const Size& size) {
  return fmt::format("{}{}", to_string(size.distribution()),
                     std::isinf(size.dof()) ? "" : ", dof " + text::show(size.dof()));
}

std::string plus_minus(const std::string& amount) {
  return amount.find(" + ") == std::string::npos ? "±" + amount : "±(" + amount + ")";
}

double bound_of(const Size& size) {
  return size.u() * size.bound_factor();
}

class Sheet {
 public:
  std::vector<Field> write(const Device& device) {
    section_ = "Device";
    add_text("name", device.name);
    add_text("manufacturer", device.manufacturer);
    add_text("model", device.model);
    add_text("serial", device.serial);
    add_text("uuid", device.uuid);
    add_text("plugin", device.plugin);
    add_settings(device.settings);
    for (const Channel& channel : device.channels) {
      add_channel(channel);
      for (const Stage& stage : channel.stages) {
        for (std::size_t i = 0; i < stage.accuracy.range_count(); ++i) {
          add_range(device, channel, stage, i);
        }
      }
      if (channel.calibration) {
        add_calibration(channel, *channel.calibration);
      }
    }
    return std::move(fields_);
  }

 private:
  void add_text(std::string name, const std::string& value, std::string remark = "") {
    if (!value.empty()) {
      fields_.push_back({section_, std::move(name), value, "", std::move(remark)});
    }
  }

  void add_number(std::string name, std::optional<double> value, const std::string& unit,
                  std::string remark = "") {
    if (value) {
      fields_.push_back({section_, std::move(name), *value, unit, std::move(remark)});
    }
  }

  void add_settings(const PluginSettings& settings) {
    for (const auto& [name, value] : settings.values) {
      add_text(name, text::without_secret(name, value), "a setting of the plugin");
    }
  }

  static std::string remark(const std::optional<Size>& size) {
    return size ? fmt::format("u = {}, {}", text::show(size->u(), 4), spell(*size)) : "";
  }

  void add_channel(const Channel& channel) {
    section_ = "Channel " + channel.name;
    add_text("role", channel.role);
    add_text("transducer", channel.transducer, "imported");
    add_text("unit", channel.unit.name);
    add_number("low", channel.low, channel.unit.name);
    add_number("high", channel.high, channel.unit.name);
    add_number("priority", channel.priority != 0 ? std::optional(channel.priority) : std::nullopt,
               "");
    add_number("range", channel.range, "", "pinned");
    add_text("raw unit", channel.raw_unit.name == channel.unit.name ? "" : channel.raw_unit.name);
    add_settings(channel.source);
    for (const Input& input : channel.model.inputs) {
      add_text("input " + input.name, input.role, "as " + describe(input.unit));
    }
    for (const Quantity& quantity : channel.model.quantities) {
      add_number(quantity.name, quantity.value, quantity.unit.name, remark(quantity.size));
    }
    for (const Correlation& pair : channel.model.correlations) {
      add_number(fmt::format("r({}, {})", pair.between, pair.other), pair.r, "");
    }
    for (const Ensemble& ensemble : channel.model.ensembles) {
      add_text("ensemble", text::join(ensemble.members, " "));
    }
    add_text("conversion", channel.conversion ? channel.conversion->expression.text() : "");
  }

  void add_range(const Device& device, const Channel& channel, const Stage& stage,
                 std::size_t range) {
    const Accuracy& accuracy = stage.accuracy;
    section_ =
        fmt::format("Channel {}, accuracy on {}", channel.name, accuracy.on_raw ? "raw" : "value");
    section_ += accuracy.name.empty() ? "" : " from the converter " + accuracy.name;
    std::vector<Term> written = accuracy.terms;
    std::optional<double> up_to;
    if (!accuracy.ranges.empty()) {
      const Range& chosen = accuracy.ranges[range];
      section_ += ", up to " + text::with_unit(chosen.spelling, accuracy.unit.name);
      written.insert(written.end(), chosen.terms.begin(), chosen.terms.end());
      up_to = chosen.up_to;
    }
    for (const Term& term : written) {
      add_text(fmt::format("{} {}", term.element, term.size.form), term.size.phrase.text(),
               "as written");
      add_text("Total linearity", term.linearity ? term.linearity->text() : "", "as written");
    }
    for (const ErrorTerm& term : stage.terms) {
      if (!term.amounts[range].empty()) {
        add_text(
            label_of(device, channel, stage, term),
            plus_minus(spell(term.amounts[range], bound_of(term.shape), accuracy.unit)),
            fmt::format("u = {}, {}", spell(term.amounts[range], term.shape.u(), accuracy.unit),
                        spell(term.shape)));
      }
    }
    if (!up_to && channel.low && channel.high && accuracy.unit.name == channel.unit.name &&
        !(accuracy.on_raw && channel.conversion)) {
      up_to = std::max(std::abs(*channel.low), std::abs(*channel.high));
    }
    add_other_form(stage, range, up_to);
  }

  /// Didenko's conversions between a total error and offset, gain and linearity.
  void add_other_form(const Stage& stage, std::size_t range, std::optional<double> up_to) {
    Amount parts;
    Amount total;
    for (const ErrorTerm& term : stage.terms) {
      if (term.amounts[range].size() > 1) {
        return;
      }
      if (!term.amounts[range].empty() && term.kind <= TermKind::total) {
        Amount& sum = term.kind == TermKind::total ? total : parts;
        sum.absolute += bound_of(term.shape) * term.amounts[range].front().absolute;
        sum.of_reading += bound_of(term.shape) * term.amounts[range].front().of_reading;
      }
    }
    const Unit& unit = stage.accuracy.unit;
    if (parts != Amount{} && total == Amount{}) {
      add_text("as a total error", plus_minus(spell(parts, unit)),
               "offset + linearity, and the gain");
    } else if (total != Amount{} && parts == Amount{} && up_to) {
      add_text("as an offset", plus_minus(spell({total.absolute, 0}, unit)), "at most");
      add_text("as a gain", plus_minus(spell({0, gain_behind(total, *up_to)}, unit)), "at most");
      add_text("as a linearity",
               plus_minus(spell({2 * total.absolute, 2 * total.of_reading}, unit)),
               "at most; only a stated linearity lets errors cancel");
    }
  }

  void add_calibration(const Channel& channel, const Calibration& calibration) {
    section_ = fmt::format("Channel {}, calibration", channel.name);
    add_text("certificate", calibration.certificate);
    add_text("date", calibration.date ? text::iso_date(*calibration.date) : "");
    add_text("due", calibration.due ? text::iso_date(*calibration.due) : "");
    add_text("method", calibration.fit ? "fit" : "interpolate");
    if (calibration.states_interpolation()) {
      add_text("interpolation",
               calibration.estimates_interpolation
                   ? "estimate"
                   : plus_minus(spell(calibration.interpolation, 1, channel.unit)));
    }
    for (const Point& point : calibration.points) {
      add_number("reference at " + text::show(point.indicated), point.reference, channel.unit.name,
                 remark(point.size));
    }
    if (const auto& fit = calibration.fit) {
      add_number("centre", fit->centre, channel.unit.name, "of the polynomial");
      for (std::size_t k = 0; k < fit->coefficients.size(); ++k) {
        add_number(fmt::format("c{}", k), fit->coefficients[k], "",
                   remark(Size::standard(fit->u[k], Distribution::normal, fit->dof)));
      }
    }
  }

  std::string section_;
  std::vector<Field> fields_;
};

}  // namespace

std::vector<Field> data_sheet(const Device& device) {
  return Sheet().write(device);
}

}  // namespace leafwise::teds
