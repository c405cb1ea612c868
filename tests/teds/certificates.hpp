#pragma once

// Small calibration certificates, written inline.

#include <fmt/core.h>

#include <string>

#include "tests/support/sheet.hpp"

namespace leafwise::test::certificates {

inline std::string certificate(const std::string& results, const std::string& conditions = "") {
  return fmt::format(
      R"(<digitalCalibrationCertificate schemaVersion="3.3.0"><administrativeData><coreData>
    <uniqueIdentifier>K &amp; 7</uniqueIdentifier><endPerformanceDate>2026-01-05+01:00</endPerformanceDate></coreData>
    <statements><statement refType="x basic_recalibration"><date>2099-01-05</date></statement></statements></administrativeData>
    <measurementResults><measurementResult><influenceConditions>{}</influenceConditions><results>{}</results>
    </measurementResult></measurementResults></digitalCalibrationCertificate>)",
      conditions, results);
}

inline std::string result(const std::string& list, const char* name = "Table") {
  return fmt::format(
      "<result><name><content>{}</content></name><data><list>{}</list></data></result>", name,
      list);
}

inline std::string column(const char* label, const char* values, const char* unit,
                          const std::string& uncertainty = "") {
  return fmt::format(
      R"(<quantity refType="basic_{}"><realListXMLList><valueXMLList>{}</valueXMLList>
                        <unitXMLList>{}</unitXMLList>{}</realListXMLList></quantity>)",
      label, values, unit, uncertainty);
}

inline std::string expanded(const char* values, const char* k = "2") {
  return fmt::format(
      R"(<measurementUncertaintyUnivariateXMLList><expandedMUXMLList><valueExpandedMUXMLList>{}</valueExpandedMUXMLList>
    <coverageFactorXMLList>{}</coverageFactorXMLList><coverageProbabilityXMLList>0.95</coverageProbabilityXMLList>
    </expandedMUXMLList></measurementUncertaintyUnivariateXMLList>)",
      values, k);
}

inline std::string references() {
  return column("referenceValue", "1 2", R"(\volt)");
}

inline std::string errors(const char* values = "10 -20") {
  return column("measurementError", values, R"(\milli\volt)", expanded("4 6"));
}

inline std::string xml_of(const std::string& content, const teds::dcc::Selection& selection = {}) {
  return converted(content, {.to = "xml", .choice = {.selection = selection}});
}

}  // namespace leafwise::test::certificates
