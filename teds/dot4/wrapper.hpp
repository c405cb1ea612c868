#pragma once

// The XML that makers' software puts around an IEEE 1451.4 stream.

#include <optional>
#include <string>

#include "teds/dot4/container.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::teds::dot4 {

/// The hex dump in DEWETRON's XML, or nothing for other XML.
std::optional<std::string> dewetron_dump(const Element& root);

/// Dewesoft's .tedsxml.
bool is_tedsxml(const Element& root);
std::optional<Image> read_tedsxml(const Element& root, Diagnostics& diagnostics);

}  // namespace leafwise::teds::dot4
