#pragma once

#include <memory>

#include "framework/program/graph.hpp"

namespace leafwise {

/// rtd(W, A, B, C), in °C. From W = f(t, p) follow ∂t/∂W = 1/f′ and ∂t/∂p = −(∂f/∂p)/f′.
std::shared_ptr<const Kernel> platinum_temperature();

}  // namespace leafwise
