#pragma once

#include <string>
#include <string_view>

#include "common/text/diagnostics.hpp"

namespace leafwise::teds {

/// Whether XML is within the limits on elements and attributes. It is asked before parsing, since
/// tinyxml2 takes hundreds of bytes for each node, and n² steps for n attributes.
bool check_extent(std::string_view xml, const std::string& file, Diagnostics& diagnostics);

}  // namespace leafwise::teds
