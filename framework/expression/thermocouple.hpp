#pragma once

#include <memory>
#include <string>
#include <vector>

#include "framework/program/graph.hpp"

namespace leafwise {

/// thermocouple_b to thermocouple_t.
const std::vector<std::string>& thermocouple_functions();

/// One of those: t in °C from the emf in mV and the cold junction's t₀ in °C. From
/// E(t) = emf + E(t₀) follow ∂t/∂emf = 1/E′(t) and ∂t/∂t₀ = E′(t₀)/E′(t).
std::shared_ptr<const Kernel> thermocouple_temperature(const std::string& function);

}  // namespace leafwise
