#pragma once

#include <string>
#include <string_view>

namespace leafwise::text {

/// UTF-8 with LF line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252.
std::string decode(std::string_view bytes);

/// The way back: text in the encoding, and with the line ends, of the `original` bytes.
std::string encode_like(std::string_view original, const std::string& text);

}  // namespace leafwise::text
