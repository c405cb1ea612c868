#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "teds/dot4/stream.hpp"
#include "teds/forms/field.hpp"

namespace leafwise::teds::dot4 {

/// Manufacturers' names by their IDs.
using Manufacturers = std::map<unsigned, std::string>;

/// From the IEEE's list (.xdl), whose lines read "0x0011, Name".
Manufacturers read_manufacturers(std::string_view list);

std::vector<Field> fields(const Teds& teds, const Manufacturers& manufacturers);

}  // namespace leafwise::teds::dot4
