#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace leafwise::teds {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

/// "0A 1B", or "0A1B".
std::string to_hex(ByteView bytes, std::string_view separator = " ");
/// Sixteen bytes to a line.
std::string hex_dump(ByteView bytes);

/// The bytes of a dump such as "0A 1B", "0x0A, 0x1B" or "0A1B". Nothing if the text is no dump, and
/// a refusal if it is one with a flaw.
std::optional<Bytes> from_hex(std::string_view text);

/// The sum of the bytes.
std::uint32_t sum_of(ByteView bytes);

}  // namespace leafwise::teds
