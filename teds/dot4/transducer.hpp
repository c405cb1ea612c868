#pragma once

#include "teds/dot4/fields.hpp"
#include "teds/forms/transducer.hpp"

namespace leafwise::teds::dot4 {

inline constexpr const char* no_accuracy =
    "an IEEE 1451.4 TEDS holds no accuracy, so this sensor has no uncertainty but rounding; give "
    "the channel an Accuracy, or convert with --accuracy \"0.05% of span\"";

/// For a TEDS that was read without an error. It warns of figures that are doubtful.
Transducer describe(const Teds& teds, const Manufacturers& manufacturers, Diagnostics& diagnostics);

}  // namespace leafwise::teds::dot4
