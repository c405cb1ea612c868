#pragma once

#include <filesystem>
#include <optional>

#include "teds/convert.hpp"

namespace leafwise::teds {

/// The bytes of the device's file, with the certificate as the Calibration of one channel. A
/// curve or a value brings its Conversion and Quantity elements too.
std::optional<Converted> update(const std::filesystem::path& certificate,
                                const std::filesystem::path& device, const Choice& choice,
                                Diagnostics& diagnostics);

}  // namespace leafwise::teds
