#pragma once

#include <string>
#include <vector>

#include "teds/xml/document.hpp"

namespace leafwise::teds {

/// Replaces each Import of a conformed TEDS by what its file says. Gives for each channel the
/// identity of what it imported, or nothing.
std::vector<std::string> resolve_imports(Element& root, Diagnostics& diagnostics);

}  // namespace leafwise::teds
