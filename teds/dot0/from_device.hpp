#pragma once

// A device of ours as IEEE 1451.0. The standard has no field for leaves, roles or plugins, so the
// whole XML goes along in the Meta-TEDS, as a manufacturer's block:
//
//     type 128    "Leafwise", the version 1, and of the TEDS that follow in the file: their count
//                 in two octets, and the sum of their checksums in four
//     type 129    the XML in UTF-8, over as many tuples as it takes

#include <optional>
#include <string>
#include <vector>

#include "teds/dot0/teds.hpp"
#include "teds/model/device.hpp"

namespace leafwise::teds::dot0 {

/// The manufacturer-defined tuple that carries our XML.
inline constexpr unsigned xml_type = 129;

/// The one that it states, or else one that follows from its identity.
Bytes uuid_of(const Device& device, Edition edition);

/// The Meta-TEDS and the device's name, then each channel with its calibration and name. Adds to
/// `unsaid` what only the manufacturer's block holds. Without `xml` there is no such block.
std::vector<Teds> from_device(const Device& device, const std::string& xml, Edition edition,
                              std::vector<std::string>& unsaid);

/// The XML of the manufacturer's block, if there is one and the other TEDS are as they were
/// written.
std::optional<std::string> embedded_xml(const std::vector<Teds>& all, Diagnostics& diagnostics);

}  // namespace leafwise::teds::dot0
