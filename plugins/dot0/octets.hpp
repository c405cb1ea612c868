#pragma once

// IEEE 1451.0, as far as talking to a module needs it. The host reads the rest of a TEDS.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "common/dot0/framing.hpp"

namespace leafwise::dot0 {

/// Access codes.
enum class TedsClass : std::uint8_t { meta = 1, channel = 3, calibration = 5, name = 12 };

/// A command's class and function.
enum class Command : std::uint16_t {
  query_teds = 0x0101,
  read_teds = 0x0102,
  set_sampling_mode = 0x0204,
  read_data = 0x0301,
  operate = 0x0401,
};

/// The value of the first tuple of that type, or an empty one.
inline std::string_view find_tuple(std::string_view tuples, unsigned type, std::size_t width) {
  while (const auto value = framing::first_value(tuples, width)) {
    if (big_endian(tuples.substr(0, 1)) == type) {
      return *value;
    }
    tuples.remove_prefix(1 + width + value->size());
  }
  return {};
}

/// A whole TEDS.
class Frame {
 public:
  /// Nothing unless it is sound, and of that class.
  static std::optional<Frame> of(std::string octets, TedsClass expected) {
    Frame frame(std::move(octets));
    const std::string_view block = frame.block();
    const auto header = framing::first_value(block, 1);
    const bool is_sound = framing::frame_of(std::string(block)) == frame.octets_ && header &&
                          framing::starts_with_header(block) &&
                          header->end()[-3] == static_cast<char>(expected);
    return is_sound ? std::optional(std::move(frame)) : std::nullopt;
  }

  [[nodiscard]] const std::string& octets() const { return octets_; }

  /// Of a channel: by its CalKey, readings need a correction that the module does not apply.
  [[nodiscard]] bool asks_for_correction() const {
    constexpr unsigned cal_key = 10;
    return big_endian(field(cal_key)) == 1;
  }

  /// Empty where it is absent. With a `member`, that tuple inside the first.
  [[nodiscard]] std::string_view field(unsigned type, std::optional<unsigned> member = {}) const {
    const std::string_view header = framing::first_value(block(), 1).value_or("");
    const std::size_t width = static_cast<std::uint8_t>(header.back());
    const auto value = find_tuple(block().substr(2 + header.size()), type, width);
    return member ? find_tuple(value, *member, width) : value;
  }

 private:
  explicit Frame(std::string octets) : octets_(std::move(octets)) {}

  [[nodiscard]] std::string_view block() const {
    constexpr std::size_t around = framing::length_size + framing::checksum_size;
    return octets_.size() < around
               ? ""
               : std::string_view(octets_).substr(framing::length_size, octets_.size() - around);
  }

  std::string octets_;
};

}  // namespace leafwise::dot0
