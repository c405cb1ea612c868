#pragma once

// The numbers, tuples and frames of IEEE 1451.0, in any container of octets.
//
// A tuple is a type of one octet, a length, and a value. A frame is a length of four octets, the
// tuples, and a checksum: 0xFFFF less the sum of all octets before it. The frame's length counts
// the checksum, but not itself. The first tuple is the header, which ends with the class, the
// version and the width of the other tuples' lengths.

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <optional>
#include <string>

namespace leafwise {

template <class Octets>
std::uint64_t big_endian(const Octets& octets) {
  std::uint64_t value = 0;
  for (const auto octet : octets) {
    value = (value << 8U) | static_cast<std::uint8_t>(octet);
  }
  return value;
}

template <class Octets>
void append_big_endian(Octets& octets, std::uint64_t value, std::size_t width) {
  while (width-- > 0) {
    octets.push_back(static_cast<Octets::value_type>(value >> (8 * width)));
  }
}

inline std::string octets_of(std::uint64_t value, std::size_t width) {
  std::string octets;
  append_big_endian(octets, value, width);
  return octets;
}

namespace framing {

inline constexpr std::size_t length_size = 4;
inline constexpr std::size_t checksum_size = 2;
inline constexpr unsigned header_type = 3;

template <class Octets>
std::uint16_t checksum_of(const Octets& octets) {
  unsigned sum = 0;
  for (const auto octet : octets) {
    sum += static_cast<std::uint8_t>(octet);
  }
  return static_cast<std::uint16_t>(~sum);
}

template <class Octets>
Octets frame_of(const Octets& tuples) {
  Octets frame;
  append_big_endian(frame, tuples.size() + checksum_size, length_size);
  std::ranges::copy(tuples, std::back_inserter(frame));
  append_big_endian(frame, checksum_of(frame), checksum_size);
  return frame;
}

template <class Octets>
void append_tuple(Octets& tuples, unsigned type, const Octets& value, std::size_t length_width) {
  append_big_endian(tuples, type, 1);
  append_big_endian(tuples, value.size(), length_width);
  tuples.insert(tuples.end(), value.begin(), value.end());
}

/// The value of the tuple at the start, if all of it is there.
template <class View>
std::optional<View> first_value(View tuples, std::size_t length_width) {
  const std::size_t head = 1 + length_width;
  if (tuples.size() < head) {
    return std::nullopt;
  }
  const std::uint64_t length = big_endian(View(tuples.data() + 1, length_width));
  return length <= tuples.size() - head ? std::optional(View(tuples.data() + head, length))
                                        : std::nullopt;
}

/// A header has four octets in 2007, and five in 2024.
template <class View>
bool starts_with_header(View tuples) {
  return tuples.size() >= 2 && tuples[0] == header_type && (tuples[1] == 4 || tuples[1] == 5);
}

}  // namespace framing
}  // namespace leafwise
