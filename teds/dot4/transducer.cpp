#include "teds/dot4/transducer.hpp"

#include <algorithm>
#include <cmath>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "teds/dot4/bridge.hpp"

namespace leafwise::teds::dot4 {
namespace {

class Describer {
 public:
  Describer(const Teds& teds, Diagnostics& diagnostics) : teds_(teds), diagnostics_(diagnostics) {}

  Transducer describe(const Manufacturers& manufacturers) {
    result_.used = {"Selector", "TemplateID",     "ExtendedEndSelector", "ExtendedFunctionality",
                    "R0Case",   "TransducerType", "ElecPrecision",       "PhysicalMeasurand",
                    "RTDCurve"};
    take_identity(manufacturers);
    take_dates();
    take_limits();
    try {
      for (const Template* layout : teds_.templates) {
        take_template(*layout, layout == teds_.templates.front());
      }
    } catch (const Refusal& refusal) {
      result_.conversion.clear();
      result_.obstacle = refusal.what();
    }
    return std::move(result_);
  }

 private:
  std::optional<double> take(const std::string& name) {
    result_.used.insert(name);
    return teds_.value(name);
  }

  /// Makes the field a coefficient, with the rounding of its storage.
  double coefficient(const std::string& name, const std::string& as = "") {
    const auto value = take(name);
    if (!value) {
      refuse("its {} is not specified", name);
    }
    const Entry& entry = *teds_.find(name);
    result_.coefficients.push_back(
        {as.empty() ? name : as, *value, entry.unit, step_at(*entry.item, *value)});
    return *value;
  }

  void doubt(const char* name, const std::string& message) {
    diagnostics_.warning(teds_.find(name)->place, "implausible", message);
  }

  void take_identity(const Manufacturers& manufacturers) {
    const auto whole = [&](const char* name) {
      return static_cast<unsigned>(take(name).value_or(0));
    };
    const unsigned id = whole("ManufacturerID");
    result_.manufacturer = manufacturers.contains(id)
                               ? fmt::format("{} (ID {})", manufacturers.at(id), id)
                               : fmt::format("ID {}", id);
    const bool has_letter = whole("VersionLetter") != 0;
    const unsigned version = whole("VersionNumber");
    result_.model = std::to_string(whole("ModelNumber"));
    if (has_letter || version != 0) {
      result_.model += teds_.find("VersionLetter")->text() + std::to_string(version);
    }
    result_.serial = std::to_string(whole("SerialNumber"));
  }

  /// Writers leave fields that they do not use at 0.
  void take_dates() {
    const auto days = [](double count) { return std::chrono::days(static_cast<int>(count)); };
    const double date = take("CalDate").value_or(0);
    const double period = take("CalPeriod").value_or(0);
    if (date > 0) {
      result_.date = first_day + days(date);
      result_.due = period > 0 ? std::optional(first_day + days(date + period)) : std::nullopt;
    }
  }

  void take_limits() {
    const auto low = take("MinPhysVal");
    const auto high = take("MaxPhysVal");
    if (const Entry* entry = teds_.find("MinPhysVal")) {
      result_.unit = entry->unit;
    }
    if (low && high && *low != *high) {
      result_.low = low;
      result_.high = high;
    }
    if (const Entry* entry = teds_.find("MinElecVal")) {
      result_.raw_unit = entry->unit;
    }
  }

  void take_template(const Template& layout, bool is_first) {
    if (is_first == (layout.id >= first_calibration_template)) {
      refuse("it does not describe exactly one transducer");
    }
    switch (layout.id) {
      case 0:
      case 25:
        take_sensitivity(teds_.value("TransducerType") == 1 ? "N" : "m/s^2");
        break;
      case 27:
        take_sensitivity("Pa");
        break;
      case 35:
        take_strain_gauge();
        break;
      case 36:
        take_thermocouple();
        break;
      case 37:
        take_all({"RTDCoef_R0", "RTDCoef_A", "RTDCoef_B", "RTDCoef_C"},
                 "rtd(raw / RTDCoef_R0, RTDCoef_A, RTDCoef_B, RTDCoef_C)");
        break;
      case 38:
        take_all({"SteinhartA", "SteinhartB", "SteinhartC"},
                 "celsius(1[K] / (SteinhartA + SteinhartB * log(raw / 1[ohm]) + SteinhartC * "
                 "log(raw / 1[ohm])^3))");
        break;
      case 40:
        take_table();
        break;
      case 41:
        refuse("it has a calibration curve (template 41), whose scaling is not confirmed");
      case 42:
        diagnostics_.warning(teds_.find("TF_Table")->place, "not-applied",
                             "the frequency response is not applied; away from the reference "
                             "frequency, correct for it in the rig");
        break;
      default:
        take_line(layout.id == 33);
    }
  }

  void take_all(const std::vector<std::string>& names, const char* conversion) {
    for (const std::string& name : names) {
      coefficient(name);
    }
    result_.conversion = conversion;
  }

  void take_sensitivity(const char* unit) {
    result_.unit = unit;
    result_.raw_unit = "V";
    const double sign = take("Sign") == 1 ? -1 : 1;
    if (teds_.value("ExtendedFunctionality") == 1) {
      coefficient("Sens@Ref[low]", "sensitivity_low");
      coefficient("Sens@Ref[high]", "sensitivity_high");
      for (Coefficient& one : result_.coefficients) {
        one.value *= sign;
      }
      refuse("its gain is programmable (a Conversion may use sensitivity_low or sensitivity_high)");
    }
    coefficient("Sens@Ref", "sensitivity");
    result_.coefficients.back().value *= sign;
    result_.conversion = "raw / sensitivity";
  }

  /// Writers leave fields that they do not use at the code 0.
  [[nodiscard]] bool is_set(const char* name) const {
    return teds_.value(name) && teds_.find(name)->code != 0;
  }

  unsigned take_code(const char* name) {
    take(name);
    return teds_.find(name)->code;
  }

  void take_strain_gauge() {
    result_.raw_unit = "mV/V";
    coefficient("GageFactor");
    for (const char* name : {"PoissonCoef", "GageOffset"}) {
      if (is_set(name)) {
        coefficient(name);
      }
    }
    const bool has_offset = is_set("GageOffset");
    const bool falls =
        is_set("MaxElecVal") && teds_.value("MinElecVal") > teds_.value("MaxElecVal");
    const std::string output = has_offset ? "(raw - GageOffset)" : "raw";
    const std::string strain = strain_expression(take_code("GageType"), take_code("BridgeType"),
                                                 falls ? "(-" + output + ")" : output);
    for (const char* name : {"GageFactor", "PoissonCoef"}) {
      if (strain.find(name) != std::string::npos && !is_set(name)) {
        refuse("its {} has not been filled in", name);
      }
    }
    result_.conversion = strain;
    result_.caveat = fmt::format(
        "the bridge's output is taken to {} in tension{}, and the leads and the transverse "
        "sensitivity are not corrected for; check the sign and the size with a shunt or a known "
        "load",
        falls ? "fall" : "rise", has_offset ? " and to hold the GageOffset still" : "");
  }

  void take_thermocouple() {
    take("TCType");
    const std::string type = teds_.find("TCType")->text();
    if (type.size() != 1 || !text::is_letter(type.front())) {
      refuse("its type of thermocouple is none of the standard ones");
    }
    result_.conversion = fmt::format("thermocouple_{}(raw, {})", text::lower(type), cold_junction);
    result_.needs_cold_junction = true;
    if (take("CJSource") == 1) {
      result_.caveat =
          "the TEDS says that the signal is compensated already; if it is, make cj the temperature "
          "that it is compensated to, usually 0 degC, and not that of the terminals";
    }
  }

  void take_line(bool is_bridge) {
    result_.raw_unit = is_bridge ? "mV/V" : result_.raw_unit;
    const double span = coefficient("MaxPhysVal") - coefficient("MinPhysVal");
    const double low = coefficient("MinElecVal");
    const double high = coefficient("MaxElecVal");
    if (span == 0 || low == high) {
      refuse("its minimum equals its maximum, so it has no sensitivity");
    }
    if (take("MapMeth").value_or(0) != 0) {
      refuse("its mapping is {}, not a straight line", teds_.find("MapMeth")->text());
    }
    if (is_bridge && teds_.value("ElecPrecision") == 0) {
      doubt("ElecPrecision",
            "sources differ by a factor of 1000 on the scale of this short form; "
            "compare MaxElecVal with the sensor's certificate");
    } else if (is_bridge && std::max(std::abs(low), std::abs(high)) > 0.5) {
      doubt("MaxElecVal",
            fmt::format("no bridge gives {} V/V, and mV/V may be meant; it is taken as "
                        "written, so compare it with the sensor's certificate",
                        text::show(high, 6)));
    }
    result_.conversion =
        "MinPhysVal + (MaxPhysVal - MinPhysVal) * (raw - MinElecVal) / (MaxElecVal - MinElecVal)";
  }

  /// Each point is a place in one domain, and the deviation from the line in the other.
  void take_table() {
    if (!result_.low || !result_.high || !result_.conversion.starts_with("MinPhysVal") ||
        !result_.points.empty()) {
      refuse("its calibration table (template 40) has no straight line to refer to");
    }
    const double percent = (*result_.high - *result_.low) / 100;
    const bool is_physical = take("CalTable_Domain") == 1;
    for (auto entry = teds_.entries.begin(); entry + 1 < teds_.entries.end(); ++entry) {
      if (entry->item->name != "CalPoint_DomainValue") {
        continue;
      }
      const auto where = entry->value();
      const auto deviation = (entry + 1)->value();
      if (!where || !deviation) {
        refuse("a point of its calibration table is not specified");
      }
      const double nominal = *result_.low + (*where * percent);
      const double actual = nominal + (*deviation * percent);
      result_.points.push_back(
          {{}, is_physical ? actual : nominal, is_physical ? nominal : actual});
    }
    result_.used.insert({"CalTable", "CalPoint_DomainValue", "CalPoint_RangeValue"});
    diagnostics_.warning(teds_.find("CalTable")->place, "unverified",
                         "template 40 has not been verified against a real sensor; compare the "
                         "corrections, and their sign, with the certificate");
  }

  const Teds& teds_;
  Diagnostics& diagnostics_;
  Transducer result_;
};

}  // namespace

Transducer describe(const Teds& teds, const Manufacturers& manufacturers,
                    Diagnostics& diagnostics) {
  return Describer(teds, diagnostics).describe(manufacturers);
}

}  // namespace leafwise::teds::dot4
