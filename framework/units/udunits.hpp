#pragma once

// All that talks to UDUNITS-2. Its state is global, so only parse_unit() calls these, under its
// lock.

#include <optional>
#include <string>

#include "framework/units/unit.hpp"

namespace leafwise {

/// As UDUNITS reads it, with a few words that it lacks. It can read nearly anything.
std::optional<Unit> read_literally(const std::string& name);
/// Whether the word is a unit as it stands.
bool lacks_prefix(const std::string& word);
/// "V DC" as the one word "VDC", and the like.
std::string with_marks_joined(std::string name);

}  // namespace leafwise
