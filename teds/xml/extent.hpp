#pragma once

#include <string>
#include <string_view>

#include "common/text/diagnostics.hpp"

namespace leafwise::teds {

struct Markup {
  /// Just after it, or the end of the text if it is not closed.
  std::size_t end;
  std::size_t attributes = 0;
};

/// The tag, comment or the like that starts at `at`.
Markup scan_markup(std::string_view xml, std::size_t at);

/// Whether XML is within the limits on elements and attributes. It is asked before parsing, since
/// tinyxml2 takes hundreds of bytes for each node, and n² steps for n attributes.
bool check_extent(std::string_view xml, const std::string& file, Diagnostics& diagnostics);

}  // namespace leafwise::teds
