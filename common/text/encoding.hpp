#pragma once

#include <string>
#include <string_view>

namespace leafwise::text {

/// UTF-8 with LF line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252.
std::string decode(std::string_view bytes);

}  // namespace leafwise::text
