#pragma once

#include <string>
#include <string_view>

namespace leafwise::teds::dcc {

/// It starts with a backslash, as D-SI demands.
bool is_d_si(std::string_view written);

/// "\milli\volt\volt\tothe{-1}" as "mV V^-1". Refuses an unknown unit.
std::string translate_unit(std::string_view written);

}  // namespace leafwise::teds::dcc
