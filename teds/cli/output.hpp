#pragma once

#include <string>
#include <vector>

#include "common/text/diagnostics.hpp"
#include "teds/forms/field.hpp"

namespace leafwise::teds {

/// With `raw`, also where each field lies and what is stored there.
std::string sheet_text(const std::vector<Field>& fields, bool raw);
std::string sheet_json(const std::string& format, const std::vector<Field>& fields,
                       const Diagnostics& diagnostics);
std::string verdict_json(bool is_valid, std::size_t files, const Diagnostics& diagnostics);

}  // namespace leafwise::teds
