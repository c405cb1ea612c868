#include "teds/dot0/tables.hpp"

#include <algorithm>

#include "common/text/words.hpp"

namespace leafwise::teds::dot0 {
namespace {

using enum Data;
using enum Need;
using Specs = std::vector<Spec>;

Spec seconds(unsigned type, const char* name, Need need = optional) {
  return {type, name, f32, need, "s"};
}

Spec choice(unsigned type, const char* name, Need need, const std::vector<std::string>& meanings) {
  return {type, name, u8, need, "", meanings};
}

Spec nested(unsigned type, const char* name, Need need, const Specs& children) {
  return {type, name, group, need, "", {}, children};
}

Specs meta() {
  const Spec kind{20, "GrpType", u8};
  const Spec members{21, "MemList", u16_list};
  return {{4, "UUID", uuid, essential},
          seconds(10, "OholdOff", expected),
          seconds(11, "SHoldOff"),
          seconds(12, "TestTime", expected),
          {13, "MaxChan", u16, essential},
          nested(14, "CGroup", optional, {kind, members}),
          nested(15, "VGroup", optional, {kind, members}),
          nested(16, "GeoLoc", optional, {{24, "LocEnum", u8}, kind, members}),
          nested(17, "Proxies", optional, {{22, "ChanNum", u16}, {23, "Organiz", u8}, members})};
}

Specs channel() {
  return {choice(10, "CalKey", expected,
                 {"CAL_NONE", "CAL_SUPPLIED", "reserved", "CAL_CUSTOM", "TIM_CAL_SUPPLIED",
                  "TIM_CAL_SELF", "TIM_CAL_CUSTOM"}),
          choice(11, "ChanType", essential, {"sensor", "actuator", "event sensor"}),
          {12, "PhyUnits", units, essential},
          {13, "LowLimit", f32, essential, physical_unit},
          {14, "HiLimit", f32, essential, physical_unit},
          {15, "OError", f32, expected, physical_unit},
          choice(16, "SelfTest", expected, {"none", "provided"}),
          {17, "MRange", u8},
          nested(18, "Sample", expected,
                 {choice(40, "DatModel", essential,
                         {"integer", "Float32", "Float64", "fraction", "bit sequence",
                          "long integer", "long fraction", "time"}),
                  {41, "ModLenth", u8, essential, "octets"},
                  {42, "SigBits", u16, expected, "bits"}}),
          nested(19, "DataSet", optional,
                 {{43, "Repeats", u16},
                  {44, "SOrigin", f32},
                  {45, "StepSize", f32},
                  {46, "SUnits", units},
                  {47, "PreTrigg", u16}}),
          seconds(20, "UpdateT", expected),
          seconds(21, "WSetupT"),
          seconds(22, "RSetupT"),
          seconds(23, "SPeriod", expected),
          seconds(24, "WarmUpT", expected),
          seconds(25, "RDelayT", expected),
          seconds(26, "TestTime"),
          choice(27, "TimeSrc", optional,
                 {"NoHelp", "Incoming", "Outgoing", "MInterval", "SInterval", "ToDSense"}),
          seconds(28, "InPropDl"),
          seconds(29, "OutPropD"),
          seconds(30, "TSError"),
          nested(31, "Sampling", expected, {{48, "SampMode", u8}, {49, "SDefault", u8}}),
          {32, "DataXmit", u8},
          {33, "Buffered", u8},
          {34, "EndOfSet", u8},
          {35, "EdgeRpt", u8},
          {36, "ActHalt", u8},
          {37, "Directon", f32},
          {38, "DAngles", f32_list},
          {39, "ESOption", u8}};
}

Specs calibration() {
  const Spec source{41, "ChanNum", u16};
  const Spec key = choice(42, "ChanKey", optional, {"its raw value", "its corrected value"});
  const Spec coefficients{51, "CoefSet", f32_list, essential};
  const std::vector<std::string> operations{"none", "1/x", "log10", "10^x", "ln", "e^x"};
  return {{10, "LstCalDt", instant, expected},
          {11, "CalInrvl", duration, expected, "s"},
          nested(12, "SIConvrt", optional,
                 {{30, "SISlope", f32, essential}, {31, "Intrcpt", f32, essential}}),
          {13, "LowLimit", f32, optional, physical_unit},
          {14, "HiLimit", f32, optional, physical_unit},
          {15, "OError", f32, optional, physical_unit},
          choice(16, "OConvert", optional, operations),
          choice(17, "IConvert", optional, operations),
          nested(20, "LinOnly", optional, {source, key, coefficients}),
          nested(21, "XdcrBlk", optional,
                 {{40, "Element", u16},
                  source,
                  key,
                  {43, "Degree", u8},
                  nested(44, "STable", optional, {{46, "LoBndry", f32_list}, {47, "HiBndry", f32}}),
                  {45, "OTable", f32_list}}),
          nested(22, "CoefBlk", optional, {{50, "CellNum", u16}, coefficients})};
}

Specs name() {
  return {choice(4, "Format", essential, {"user-defined", "text TEDS"}), {5, "TCName", text}};
}

/// Those of the radios of IEEE 1451.5.
Specs phy() {
  return {choice(10, "Radio", optional, {"802.11", "Bluetooth", "ZigBee", "6LoWPAN"}),
          {11, "MaxBPS", u32},
          {12, "MaxCDev", u16},
          {13, "MaxRDev", u16},
          {14, "Encrypt", u16},
          {15, "Authent", u8},
          {16, "MinKeyL", u16},
          {17, "MaxKeyL", u16},
          {18, "MaxSDU", u16},
          {19, "MinALat", u32},
          {20, "MinTLat", u32},
          {21, "MaxXact", u8},
          {22, "Battery", u8},
          {23, "RadioVer", u16},
          {24, "MaxRetry", u16}};
}

Class text_class(unsigned code, const char* title) {
  return {code,
          title,
          {{10, "NumLang", u8, expected},
           nested(11, "DirBlock", expected,
                  {{20, "LangCode", text},
                   {21, "Offset", u32},
                   {22, "Length", u32},
                   {23, "Compress", u8}}),
           {12, "SubSum", u16, expected}},
          true};
}

}  // namespace

const Class& class_of(unsigned code) {
  static const std::vector<Class> all{{meta_class, "Meta-TEDS", meta()},
                                      {channel_class, "TransducerChannel TEDS", channel()},
                                      {calibration_class, "Calibration TEDS", calibration()},
                                      {name_class, "User's Transducer Name TEDS", name()},
                                      {phy_class, "PHY TEDS", phy()},
                                      text_class(2, "Meta-identification TEDS"),
                                      text_class(4, "Channel identification TEDS"),
                                      text_class(6, "Calibration identification TEDS"),
                                      text_class(10, "Commands TEDS"),
                                      text_class(11, "Location and title TEDS"),
                                      text_class(14, "Geographic location TEDS"),
                                      text_class(15, "Units extension TEDS")};
  static const Class other{0, "TEDS of another class"};
  const auto found = std::ranges::find(all, code, &Class::code);
  return found == all.end() ? other : *found;
}

const Spec* find_spec(const std::vector<Spec>& specs, unsigned type) {
  const auto found = std::ranges::find(specs, type, &Spec::type);
  return found == specs.end() ? nullptr : &*found;
}

const Spec* find_spec(const std::vector<Spec>& specs, std::string_view name) {
  const auto found = std::ranges::find_if(specs, [&](const Spec& spec) {
    return leafwise::text::equal_ignoring_case(spec.name, name);
  });
  return found == specs.end() ? nullptr : &*found;
}

}  // namespace leafwise::teds::dot0
