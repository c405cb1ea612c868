#pragma once

// Hashes that are the same on every machine and in every run, which std::hash does not promise.

#include <bit>
#include <cstdint>
#include <string_view>

namespace leafwise {

/// One step of SplitMix64, from `state` advanced by `value`.
constexpr std::uint64_t mix(std::uint64_t state, std::uint64_t value = 0) {
  std::uint64_t z = state + ((value + 1) * 0x9E3779B97F4A7C15U);
  z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9U;
  z = (z ^ (z >> 27U)) * 0x94D049BB133111EBU;
  return z ^ (z >> 31U);
}

constexpr std::uint64_t mix_text(std::uint64_t state, std::string_view text) {
  for (const char c : text) {
    state = mix(state, static_cast<unsigned char>(c));
  }
  return state;
}

constexpr std::uint64_t mix_number(std::uint64_t state, double value) {
  return mix(state, std::bit_cast<std::uint64_t>(value));
}

}  // namespace leafwise
