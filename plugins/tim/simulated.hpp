#pragma once

// A made-up module with two channels:
//
//     1  temperature   a float in kelvins: 298.15, with u = 0.125
//     2  pressure      12 bits and a Calibration TEDS: 50 kPa + 25 Pa × 2053, with u = 40 Pa

#include <map>
#include <optional>
#include <string>
#include <utility>

#include "dot0/octets.hpp"

namespace leafwise::tim {

using namespace dot0;

struct SimulatedModule {
  /// `serial` ends its UUID. `oerror` is that of the temperature.
  explicit SimulatedModule(std::uint16_t serial = 1, float oerror = 0.125F);

  /// Takes the first whole command from `input`, and gives its reply, which may be empty. Nothing
  /// if there is no whole command yet.
  std::optional<std::string> answer(std::string& input) const;

  /// By channel.
  std::map<std::pair<std::uint64_t, TedsClass>, std::string> teds;
  std::map<std::uint64_t, std::string> samples;
};

}  // namespace leafwise::tim
