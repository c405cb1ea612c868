#include "teds/dot0/transducer.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "common/text/words.hpp"
#include "teds/dot0/fields.hpp"

namespace leafwise::teds::dot0 {
namespace {

constexpr double correction_supplied = 1;
constexpr std::pair<double, double> corrected_in_module{4, 6};

void take_identity(const Teds& teds, Transducer& transducer) {
  if (const Tuple* uuid = find(teds.tuples, "UUID")) {
    transducer.uuid = to_hex(uuid->value, "");
  }
  const std::map<std::string, std::string*> targets{{"manufacturer", &transducer.manufacturer},
                                                    {"modelno", &transducer.model},
                                                    {"serialno", &transducer.serial}};
  for (const Field& field : teds.texts) {
    if (const auto target = targets.find(text::lower(field.name)); target != targets.end()) {
      *target->second = std::get<std::string>(field.value);
      transducer.used.insert(field.name);
    }
  }
}

/// A Calibration TEDS replaces those of its channel.
void take_limits(const Teds& teds, Transducer& transducer) {
  for (const auto& [name, target] : {std::pair("LowLimit", &transducer.low),
                                     {"HiLimit", &transducer.high},
                                     {"OError", &transducer.u}}) {
    // An OError of 0 says nothing.
    if (const auto value = number(teds.tuples, name);
        value && (*value != 0 || target != &transducer.u)) {
      *target = value;
    }
  }
}

/// Σ Cₖ·(raw − H)ᵏ, where there is one input and one segment.
void take_polynomial(const Teds& teds, Transducer& transducer) {
  const auto count = [&](const char* name) {
    return std::ranges::count_if(teds.tuples, [&](const Tuple& tuple) {
      return tuple.spec != nullptr && tuple.spec->name == name;
    });
  };
  const Tuple* set = find(teds.tuples, "CoefSet");
  const std::vector<double> coefficients = set != nullptr ? numbers(*set) : std::vector<double>();
  const auto is_finite = [](double x) { return std::isfinite(x); };
  transducer.raw_unit = "1";
  if (count("XdcrBlk") > 1 || count("CoefBlk") + count("LinOnly") != 1 || coefficients.empty() ||
      !std::ranges::all_of(coefficients, is_finite) ||
      number(teds.tuples, "OConvert").value_or(0) != 0 ||
      number(teds.tuples, "IConvert").value_or(0) != 0 ||
      number(teds.tuples, "ChanKey").value_or(0) != 0) {
    transducer.obstacle = "its correction is not one polynomial of its own raw value";
    return;
  }
  const std::string x = fmt::format("(raw - {})", number(teds.tuples, "OTable").value_or(0));
  std::vector<std::string> terms;
  for (std::size_t k = 0; k < coefficients.size(); ++k) {
    const double c = coefficients[k];
    transducer.coefficients.push_back({fmt::format("C{}", k), c, "", single_step(c)});
    terms.push_back(k == 0 ? "C0" : fmt::format("C{0} * {1}^{0}", k, x));
  }
  transducer.conversion =
      fmt::format("({} * ({}) + {}) * 1[{}]", number(teds.tuples, "SISlope").value_or(1),
                  text::join(terms, " + "), number(teds.tuples, "Intrcpt").value_or(0),
                  transducer.unit.value_or(""));
  transducer.used.insert({"CoefSet", "OTable", "SISlope", "Intrcpt", "Degree", "ChanKey"});
}

void take_channel(const Teds& teds, Transducer& transducer, Diagnostics& diagnostics) {
  const auto units = physical_units(teds);
  if (!units || !is_unit(units->name())) {
    refuse("its unit, {}, is none that a rig can use; describe the channel in its file",
           units ? units->name() : "which is absent");
  }
  transducer.unit = units->name() == "1" ? "" : units->name();
  take_limits(teds, transducer);
  if (number(teds.tuples, "ChanType").value_or(0) != 0) {
    diagnostics.warning(teds.place, "implausible",
                        "the channel is no sensor; check that its values are readings");
  }
}

void take_correction(const Teds& channel, const Teds* calibration, Transducer& transducer,
                     Diagnostics& diagnostics) {
  const double key = number(channel.tuples, "CalKey").value_or(0);
  const bool has_correction =
      calibration != nullptr && find(calibration->tuples, "CoefSet") != nullptr;
  if (key == correction_supplied && has_correction) {
    take_polynomial(*calibration, transducer);
    diagnostics.warning(
        calibration->place, "unverified",
        "the layout of the Calibration TEDS has not been verified against a real one; "
        "compare a converted reading with the certificate");
  } else if (key != 0 && (key < corrected_in_module.first || key > corrected_in_module.second)) {
    diagnostics.warning(
        find(channel.tuples, "CalKey")->place, "not-applied",
        "by its CalKey, readings may need a correction that is not here; they are taken as "
        "corrected, so import the Calibration TEDS too or write a Conversion");
  }
}

}  // namespace

std::pair<std::optional<Time>, std::optional<Time>> calibration_dates(const Teds& teds) {
  const double date = number(teds.tuples, "LstCalDt").value_or(0);
  const Tuple* interval = find(teds.tuples, "CalInrvl");
  const double valid = interval != nullptr ? numbers(*interval, teds.edition).front() : 0;
  if (date <= 0) {
    return {};
  }
  return {time_from_seconds(date),
          valid > 0 ? std::optional(time_from_seconds(date + valid)) : std::nullopt};
}

std::vector<Transducer> describe(const std::vector<Teds>& all, Diagnostics& diagnostics) {
  Transducer common;
  common.used = {"TEDSID", "Checksum", "UUID",   "MaxChan", "PhyUnits", "LowLimit", "HiLimit",
                 "OError", "ChanType", "CalKey", "Format",  "TCName",   "LstCalDt", "CalInrvl"};
  struct Group {
    const Teds* channel = nullptr;
    const Teds* calibration = nullptr;
    std::string name;
  };
  std::vector<Group> groups(1);
  for (const Teds& teds : all) {
    take_identity(teds, common);
    if (teds.code == channel_class) {
      (groups.back().channel != nullptr ? groups.emplace_back() : groups.back()).channel = &teds;
    } else if (teds.code == calibration_class) {
      if (std::exchange(groups.back().calibration, &teds) != nullptr) {
        refuse(
            "one channel has two Calibration TEDS; put each after the TransducerChannel TEDS that "
            "it belongs to");
      }
    } else if (teds.code == name_class) {
      const Tuple* name = find(teds.tuples, "TCName");
      groups.back().name = name != nullptr ? text::printable(name->text()) : "";
    }
  }
  std::vector<Transducer> transducers;
  for (const auto& [channel, calibration, name] : groups) {
    Transducer& transducer = transducers.emplace_back(common);
    transducer.name = name;
    if (channel != nullptr) {
      take_channel(*channel, transducer, diagnostics);
      take_correction(*channel, calibration, transducer, diagnostics);
    } else if (calibration != nullptr) {
      refuse(
          "a Calibration TEDS means nothing without its channel's; import the TransducerChannel "
          "TEDS too");
    }
    if (calibration != nullptr) {
      take_limits(*calibration, transducer);
      std::tie(transducer.date, transducer.due) = calibration_dates(*calibration);
    }
  }
  return transducers;
}

}  // namespace leafwise::teds::dot0
