#pragma once

// How a number lies in registers. The order names its bytes as they come on the wire, with A the
// most significant: 07 7A 42 9B in the order CDAB is the float 0x429B077A, or 77.5146. The float
// helpers of libmodbus are not used, since in 3.1.6 their names do not match that order.

#include <cstdint>
#include <leafwise/plugin.hpp>
#include <span>
#include <string>
#include <vector>

namespace leafwise::modbus {

class Layout {
 public:
  explicit Layout(const sdk::Settings& config);

  [[nodiscard]] int registers() const { return static_cast<int>(order_.size() / 2); }
  [[nodiscard]] double decode(std::span<const std::uint16_t> words) const;

  /// The numbers of a setting as decode() gives them. After 0x come the bits, with A first.
  [[nodiscard]] std::vector<double> read_codes(const sdk::Settings& config, const char* name) const;

 private:
  enum class Kind { signed_integer, unsigned_integer, ieee_float };

  /// `bits` has A at the top, so that the sign comes out right for every width.
  [[nodiscard]] double value_of(std::uint64_t bits) const;

  Kind kind_;
  std::string order_;
};

}  // namespace leafwise::modbus
