#pragma once

// Where a 1451.4 stream is kept. A checksum makes the bytes that it covers add up to 0.
//
//     ted       National Instruments' virtual TEDS: "[v03]" and the stream, a byte for each bit
//     stream    the bits alone, eight to a byte
//     ds2430a   8 bytes of Basic TEDS, a checksum over all 40 bytes, and 31 bytes
//     ds2431    4 pages, each a checksum and 31 bytes; the ds2433 has 16

#include <string>
#include <vector>

#include "teds/dot4/stream.hpp"
#include "teds/forms/bytes.hpp"

namespace leafwise::teds::dot4 {

enum class Container { ted, stream, ds2430a, ds2431, ds2433 };

const std::vector<std::string>& container_names();

/// That of a DS28EC20.
inline constexpr std::size_t largest_image = 2560;

struct Image {
  Container container;
  Teds teds;
  /// It has a known template or a sound checksum, and so is a TEDS and not just any file.
  bool is_recognised = false;
};

/// Tells the container by content, and reads as much as it can.
Image read_image(ByteView bytes, const std::string& file, Diagnostics& diagnostics);

/// The lowest bit of each byte comes first.
Bits unpack(ByteView bytes);

/// Refuses a stream that is too long for the chip.
Bytes write_image(const Bits& bits, Container container);

}  // namespace leafwise::teds::dot4
