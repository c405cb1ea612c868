#pragma once

#include "teds/model/model.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::teds {

/// The Input, Quantity, Correlation and Ensemble elements in a Rig or a Channel.
Model read_model(const Element& parent, Diagnostics& diagnostics);

}  // namespace leafwise::teds
