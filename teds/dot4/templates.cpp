#include "teds/dot4/templates.hpp"

#include <algorithm>

namespace leafwise::teds::dot4 {
namespace {

using Names = std::vector<std::string>;

// Each of these gives a list, so that a layout reads as a sum of its fields in order.

Items operator+(Items items, const Items& more) {
  items.insert(items.end(), more.begin(), more.end());
  return items;
}

Items field(const char* name, unsigned bits, Type type = Type::count, const char* unit = "") {
  return {{.name = name, .bits = bits, .type = type, .unit = unit}};
}

Items linear(const char* name, unsigned bits, double start, double step, const char* unit = "") {
  return {{name, bits, Type::linear, start, step, unit}};
}

Items relative(const char* name, unsigned bits, double start, double step, const char* unit = "") {
  return {{name, bits, Type::relative, start, step, unit}};
}

Items single(const char* name, const char* unit = "") {
  return field(name, 32, Type::single, unit);
}

Items constant(const char* name, double value, const char* unit = "") {
  return {{name, 0, Type::constant, value, 0, unit}};
}

Items named(const char* name, unsigned bits, const Names& names) {
  return {{.name = name, .bits = bits, .type = Type::enumeration, .names = names}};
}

Items select(const char* name, unsigned bits, const std::vector<Items>& cases,
             const Names& names = {}) {
  return {{.name = name, .bits = bits, .type = Type::select, .names = names, .cases = cases}};
}

/// A select with no fields of its own.
Items choice(const char* name, unsigned bits, const Names& names) {
  return select(name, bits, std::vector<Items>(names.size()), names);
}

Items optional(const char* name, const Items& items) {
  return select(name, 1, {{}, items});
}

Items repeat(const char* name, unsigned bits, const Items& items) {
  return {{.name = name, .bits = bits, .type = Type::repeat, .cases = {items}}};
}

Items electrical(unsigned bits, double start, double step, const char* unit) {
  return linear("MinElecVal", bits, start, step, unit) +
         linear("MaxElecVal", bits, start, step, unit);
}

Items electrical(double low, double high, const char* unit) {
  return constant("MinElecVal", low, unit) + constant("MaxElecVal", high, unit);
}

Items electrical(const char* unit) {
  return single("MinElecVal", unit) + single("MaxElecVal", unit);
}

Items physical(unsigned bits, const Names& units) {
  return choice("PhysicalMeasurand", bits, units) + single("MinPhysVal", physical_unit) +
         single("MaxPhysVal", physical_unit);
}

Items physical(unsigned bits, double start, double step, const char* unit) {
  return linear("MinPhysVal", bits, start, step, unit) +
         linear("MaxPhysVal", bits, start, step, unit);
}

/// The pieces that templates share.
struct Shared {
  Items tail = field("CalDate", 16, Type::date) + field("CalInitials", 15, Type::letters) +
               field("CalPeriod", 12, Type::optional_count, "days") +
               field("MeasID", 11, Type::optional_count);
  Items any_measurand = physical(6, measurand_units());
  Items response = relative("RespTime", 6, 1e-6, 0.146, "s");
  Items volts_9 = linear("ExciteAmplNom", 9, 0.1, 0.1, "V") +
                  linear("ExciteAmplMin", 9, 0.1, 0.1, "V") +
                  linear("ExciteAmplMax", 9, 0.1, 0.1, "V");
  Items volts_8 =
      linear("ExciteAmplNom", 8, 0.1, 0.1, "V") + linear("ExciteAmplMax", 8, 0.1, 0.1, "V");
  Items amperes = relative("ExciteAmplNom", 8, 1e-6, 0.0235, "A") +
                  relative("ExciteAmplMax", 8, 1e-6, 0.0235, "A");
  Items excitation = named("ExciteType", 2, {"DC", "bipolar DC", "AC"});
  Items current_draw = relative("ExciteCurrentDraw", 6, 1e-6, 0.13, "A");
  Items impedance = relative("SensorImped", 12, 1, 0.0017, "ohm");
  Items bridge_type = named("BridgeType", 2, {"quarter", "half", "full"});
  Items sign = named("Sign", 1, {"positive", "negative"});
  Items direction = named("Direction", 2, {"x", "y", "z"});
  Items frequency = relative("Reffreq", 8, 0.35, 0.0175, "Hz");
  Items gains = choice("DefaultFR", 2, {"none", "low", "high", "undefined"}) + field("Passive", 1);
};

Items piezoelectric(const Shared& s, const char* unit, const Items& own,
                    const Items& programmable) {
  const auto sensitivity = [&](const char* name) {
    return relative(name, 16, 5e-7, 0.00015, unit);
  };
  const auto high_pass = [](const char* name) { return relative(name, 8, 0.005, 0.03, "Hz"); };
  return select("ExtendedFunctionality", 1,
                {sensitivity("Sens@Ref") + high_pass("TF_HP_S") + own,
                 s.gains + sensitivity("Sens@Ref[low]") + sensitivity("Sens@Ref[high]") +
                     high_pass("TF_HP_S[low]") + high_pass("TF_HP_S[high]") + own + programmable});
}

Items accelerometer(const Shared& s) {
  const Items force =
      relative("Stiffness", 6, 1e6, 0.1, "N/m") + relative("Mass_below", 6, 0.1, 0.1, "g");
  return select("TransducerType", 1,
                {piezoelectric(s, "V/(m/s^2)", {}, {}),
                 piezoelectric(s, "V/N", force, linear("PhaseCorrection", 6, -3.2, 0.1, "degree"))},
                {"accelerometer", "force"}) +
         s.direction + relative("Weight", 6, 0.1, 0.1, "g") + s.sign +
         optional("TransferFunction",
                  relative("TF_SP", 7, 10, 0.05, "Hz") + relative("TF_KPr", 9, 100, 0.01, "Hz") +
                      relative("TF_KPq", 9, 0.4, 0.01) + linear("TF_SL", 7, -6.3, 0.1, "%/decade") +
                      linear("TempCoef", 6, -0.8, 0.025, "%/degC")) +
         s.frequency + linear("RefTemp", 5, 15, 0.5, "degC") + s.tail;
}

Items microphone(const Shared& s) {
  const auto sensitivity = [](const char* name) {
    return relative(name, 16, 1e-5, 0.0001, "V/Pa");
  };
  return select("ExtendedFunctionality", 1,
                {sensitivity("Sens@Ref"),
                 s.gains + sensitivity("Sens@Ref[low]") + sensitivity("Sens@Ref[high]")}) +
         s.frequency + named("Refpol", 2, {"prepolarized", "28 V", "200 V"}) +
         optional("SystemTest", linear("TestGain", 10, 0, -0.1, "dB")) +
         named("MicType", 2, {"free", "pressure", "random", "other"}) +
         named("Size", 2, {"1", "1/2", "1/4", "1/8"}) + linear("Equi_Vol", 8, 0, 1e-9, "m^3") +
         optional("TransferFunction",
                  named("Resp_Type", 1, {"actuator", "corrected"}) +
                      relative("TF_HP_S[lowest]", 7, 0.005, 0.05, "Hz") +
                      relative("TF_HP_S", 8, 0.05, 0.01, "Hz") +
                      relative("TF_SP", 7, 5, 0.02, "Hz") + relative("TF_SZm", 8, 1, 0.0015) +
                      relative("TF_KPr", 8, 2000, 0.01, "Hz") + relative("TF_KPq", 8, 0.2, 0.01) +
                      relative("TF_KPr[second]", 6, 10000, 0.03, "Hz") +
                      relative("TF_KPq[second]", 7, 0.2, 0.03)) +
         s.sign + s.tail;
}

Items voltage(const Shared& s) {
  return s.any_measurand +
         select("ElecPrecision", 2,
                {electrical(0, 10, "V"), electrical(-10, 10, "V"), electrical(11, -20.5, 0.02, "V"),
                 electrical("V")}) +
         named("ACDCCoupling", 1, {"DC", "AC"}) + s.impedance + s.response +
         optional("Excitation", s.volts_9 + s.excitation + s.current_draw) + s.tail;
}

Items current_loop(const Shared& s) {
  return s.any_measurand +
         select("ElecPrecision", 1, {electrical(0.004, 0.02, "A"), electrical("A")}) + s.response +
         select(
             "ExternalPower", 1,
             {linear("LoopSupplyMin", 9, 0.1, 0.1, "V") + linear("LoopSupplyMax", 9, 0.1, 0.1, "V"),
              s.volts_9 + named("ExciteType", 1, {"DC", "bipolar DC"}) + s.current_draw}) +
         s.tail;
}

Items resistive(const Shared& s) {
  return s.any_measurand +
         select("ElecPrecision", 2,
                {electrical(7, 0, 10, "ohm"), electrical(10, 0, 1000, "ohm"),
                 electrical(16, 0, 1, "ohm"), electrical("ohm")}) +
         choice("MapMeth", 2, {"linear", "m/(x+b)", "b+m/x", "1/(b+m/x)"}) + s.response +
         s.amperes + s.tail;
}

Items bridge(const Shared& s) {
  return s.any_measurand +
         select("ElecPrecision", 2,
                {electrical(11, -1e-3, 1e-6, "V/V"), electrical(19, -6.55e-3, 25e-9, "V/V"),
                 electrical("V/V")}) +
         s.bridge_type + linear("SensorImped", 18, 1, 0.1, "ohm") + s.response + s.volts_9 + s.tail;
}

Items lvdt(const Shared& s) {
  const auto frequency = [](const char* name) { return linear(name, 12, 1, 10, "Hz"); };
  return physical(3, {"m", "mm", "inch", "rad", "degree"}) +
         select("ElecPrecision", 1, {electrical(11, -1, 0.001, "V/V"), electrical("V/V")}) +
         s.response + s.volts_8 + frequency("ExciteFreqNom") + frequency("ExciteFreqMin") +
         frequency("ExciteFreqMax") + relative("SensorImped", 7, 1, 0.043, "ohm") + s.tail;
}

Items strain_gauge(const Shared& s) {
  return physical(14, -0.4, 50e-6, "m/m") + electrical(14, -1, 125e-6, "V/V") +
         field("GageType", 5) + relative("GageFactor", 13, 1.5, 0.000422) +
         linear("GageTransSens", 9, -5, 0.02, "%") + linear("GageOffset", 20, -0.05, 1e-7, "V/V") +
         linear("PoissonCoef", 14, 0, 1e-4) + linear("YoungsMod", 14, 0, 1e8, "Pa") +
         relative("GageArea", 7, 0.2, 0.04, "mm^2") + s.bridge_type +
         relative("SensorImped", 13, 50, 0.000328, "ohm") + s.response + s.volts_8 + s.tail;
}

Items thermocouple(const Shared& s) {
  return physical(11, -273, 1, "degC") + electrical(7, -0.025, 0.001, "V") +
         named("TCType", 4, {"B", "E", "J", "K", "N", "R", "S", "T", "non-standard"}) +
         choice("CJSource", 1, {"compensation required", "compensated"}) +
         relative("SensorImped", 12, 1, 0.00155, "ohm") + s.response + s.tail;
}

Items rtd(const Shared& s) {
  const auto r0 = [](double ohms) { return constant("RTDCoef_R0", ohms, "ohm"); };
  const auto curve = [](double a, double b, double c) {
    return constant("RTDCoef_A", a) + constant("RTDCoef_B", b) + constant("RTDCoef_C", c);
  };
  return physical(11, -200, 1, "degC") + linear("MinElecVal", 11, 0, 1, "ohm") +
         linear("MaxElecVal", 13, 0, 1, "ohm") +
         select("R0Case", 2,
                {r0(100), r0(120), r0(1000), relative("RTDCoef_R0", 20, 1, 4.5e-6, "ohm")}) +
         select("RTDCurve", 3,
                {curve(3.81e-3, -6.02e-7, -6e-12), curve(3.9083e-3, -5.775e-7, -4.183e-12),
                 curve(3.9692e-3, -5.8495e-7, -4.229e-12), curve(3.9739e-3, -5.87e-7, -4.39e-12),
                 curve(3.9787e-3, -5.8685e-7, -4.16e-12), curve(3.9888e-3, -5.915e-7, -3.816e-12),
                 linear("RTDCoef_A", 13, 3.8e-3, 2.5e-8) + linear("RTDCoef_B", 10, -6.1e-7, 5e-11) +
                     linear("RTDCoef_C", 7, -6e-12, 2.4e-14),
                 single("RTDCoef_A") + single("RTDCoef_B") + single("RTDCoef_C")}) +
         s.response + s.amperes + s.tail;
}

Items thermistor(const Shared& s) {
  return physical(11, -200, 1, "degC") + electrical(18, 0, 1, "ohm") +
         relative("RTDCoef_R0", 20, 10, 6.3e-6, "ohm") + single("SteinhartA") +
         single("SteinhartB") + single("SteinhartC") + s.response + s.amperes +
         relative("SelfHeating", 5, 2.5e-4, 0.074, "W/degC") + s.tail;
}

Items potentiometer(const Shared& s) {
  return s.any_measurand +
         select("ElecPrecision", 1, {electrical(0, 1, "V/V"), electrical(20, 0, 1e-6, "V/V")}) +
         s.impedance + s.response + s.volts_9 + s.excitation + s.tail;
}

Items calibration_table() {
  return named("CalTable_Domain", 1, {"electrical", "physical"}) +
         repeat("CalTable", 7,
                linear("CalPoint_DomainValue", 16, 0, 0.00153, "%") +
                    linear("CalPoint_RangeValue", 21, -100, 1e-4, "%"));
}

Items calibration_curve() {
  return named("CalCurve_Domain", 1, {"electrical", "physical"}) +
         repeat("CalCurve", 8,
                linear("CalCurve_PieceStart", 13, 0, 0.0123, "%") +
                    repeat("CalCurve_Poly", 7,
                           linear("CalCurve_Power", 7, -32, 0.5) + single("CalCurve_Coef")));
}

Items frequency_response() {
  return repeat("TF_Table", 7,
                relative("TF_Table_Freq", 15, 1, 0.000215, "Hz") +
                    linear("TF_Table_Ampl", 21, -100, 1e-4, "%"));
}

Items legacy_accelerometer(const Shared& s) {
  return field("CalDate", 16, Type::date) + relative("Sens@Ref", 16, 1e-4, 1e-4, "V/(m/s^2)") +
         relative("Reffreq", 8, 10.17501895, 0.015, "Hz") +
         relative("TF_HP_S", 12, 0.01, 0.001, "Hz") + s.sign + s.direction +
         field("MeasID", 9, Type::optional_count);
}

Items identity(unsigned manufacturer, unsigned model, unsigned serial) {
  return field("ManufacturerID", manufacturer) + field("ModelNumber", model) +
         field("VersionLetter", 5, Type::letters) + field("VersionNumber", 6) +
         field("SerialNumber", serial);
}

}  // namespace

const Items& basic_teds(bool is_legacy) {
  static const Items legacy = identity(12, 16, 25);
  static const Items modern = identity(14, 15, 24);
  return is_legacy ? legacy : modern;
}

const Template* find_template(unsigned id) {
  static const Shared s;
  static const std::vector<Template> templates{
      {0, "accelerometer, legacy v0.9", legacy_accelerometer(s)},
      {25, "accelerometer or force", accelerometer(s)},
      {27, "microphone with preamplifier", microphone(s)},
      {30, "high-level voltage", voltage(s)},
      {31, "current loop", current_loop(s)},
      {32, "resistive", resistive(s)},
      {33, "bridge", bridge(s)},
      {34, "LVDT or RVDT", lvdt(s)},
      {35, "strain gauge", strain_gauge(s)},
      {36, "thermocouple", thermocouple(s)},
      {37, "RTD", rtd(s)},
      {38, "thermistor", thermistor(s)},
      {39, "potentiometric divider", potentiometer(s)},
      {40, "calibration table", calibration_table()},
      {41, "calibration curve", calibration_curve()},
      {42, "frequency response", frequency_response()}};
  const auto found = std::ranges::find(templates, id, &Template::id);
  return found == templates.end() ? nullptr : &*found;
}

const std::vector<std::string>& measurand_units() {
  static const Names units{"K",          "degC",     "m/m",
                           "um/m",       "N",        "lbf",
                           "kgf",        "m/s^2",    "standard_free_fall",
                           "N m/rad",    "N m",      "ozf inch",
                           "Pa",         "psi",      "kg",
                           "g",          "m",        "mm",
                           "inch",       "m/s",      "mph",
                           "ft/s",       "rad",      "degree",
                           "rad/s",      "rpm",      "Hz",
                           "g/L",        "kg/m^3",   "mol/m^3",
                           "mol/L",      "m^3/m^3",  "L/L",
                           "kg/s",       "m^3/s",    "m^3/h",
                           "gallon/min", "ft^3/min", "L/min",
                           "%RH",        "%",        "V",
                           "V",          "A",        "A",
                           "W"};
  return units;
}

}  // namespace leafwise::teds::dot4
