#pragma once

#include <vector>

#include "teds/forms/field.hpp"
#include "teds/model/device.hpp"

namespace leafwise::teds {

std::vector<Field> data_sheet(const Device& device);

}  // namespace leafwise::teds
