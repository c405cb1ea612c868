#pragma once

// Numbers, frames and tuples of IEEE 1451.0, as far as talking to a module needs them. The host
// reads the rest of a TEDS.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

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

/// Big-endian, like every number here.
inline std::uint64_t number_of(std::string_view octets) {
  std::uint64_t value = 0;
  for (const char octet : octets) {
    value = (value << 8U) | static_cast<std::uint8_t>(octet);
  }
  return value;
}

inline std::string octets_of(std::uint64_t value, std::size_t width) {
  std::string octets(width, '\0');
  for (; width > 0; value >>= 8U) {
    octets[--width] = static_cast<char>(value);
  }
  return octets;
}

inline std::uint16_t checksum_of(std::string_view octets) {
  unsigned sum = 0;
  for (const char octet : octets) {
    sum += static_cast<std::uint8_t>(octet);
  }
  return static_cast<std::uint16_t>(~sum);
}

/// The value of the first tuple of that type.
inline std::optional<std::string_view> find_tuple(std::string_view tuples, unsigned type,
                                                  std::size_t length_width) {
  while (tuples.size() > length_width) {
    const std::size_t length = number_of(tuples.substr(1, length_width));
    const std::string_view value = tuples.substr(1 + length_width, length);
    if (number_of(tuples.substr(0, 1)) == type) {
      return value;
    }
    tuples.remove_prefix(1 + length_width + value.size());
  }
  return std::nullopt;
}

/// A whole TEDS: its length, a header tuple, the other tuples, and its checksum.
class Frame {
 public:
  /// Nothing unless it is sound, and of that class.
  static std::optional<Frame> of(std::string octets, TedsClass expected) {
    Frame frame(std::move(octets));
    const std::string_view all = frame.octets_;
    const bool is_sound =
        all.size() >= 12 && number_of(all.substr(0, 4)) == all.size() - 4 &&
        number_of(all.substr(all.size() - 2)) == checksum_of(all.substr(0, all.size() - 2)) &&
        (all[5] == 4 || all[5] == 5) && all.size() >= frame.body() + 2 &&
        all[frame.body() - 3] == static_cast<char>(expected);
    return is_sound ? std::optional(std::move(frame)) : std::nullopt;
  }

  [[nodiscard]] const std::string& octets() const { return octets_; }

  /// Of a channel: by its CalKey, readings need a correction that the module does not apply.
  [[nodiscard]] bool asks_for_correction() const {
    constexpr unsigned cal_key = 10;
    return number_of(field(cal_key)) == 1;
  }

  /// Empty where it is absent. With a `member`, that tuple inside the first.
  [[nodiscard]] std::string_view field(unsigned type, std::optional<unsigned> member = {}) const {
    const std::string_view all = octets_;
    const std::size_t width = number_of(all.substr(body() - 1, 1));
    const auto value =
        find_tuple(all.substr(body(), all.size() - body() - 2), type, width).value_or("");
    return member ? find_tuple(value, *member, width).value_or("") : value;
  }

 private:
  explicit Frame(std::string octets) : octets_(std::move(octets)) {}

  /// The header has four octets in 2007, and five in 2024. It ends with the class, the version and
  /// the width of a tuple's length.
  [[nodiscard]] std::size_t body() const { return 6 + static_cast<std::size_t>(octets_[5]); }

  std::string octets_;
};

}  // namespace leafwise::dot0
