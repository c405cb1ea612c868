#pragma once

// A data sheet as a list of fields, for `teds show`.

#include <string>
#include <variant>
#include <vector>

#include "teds/model/device.hpp"

namespace leafwise::teds {

struct Field {
  /// The heading that it stands under.
  std::string section;
  std::string name;
  std::variant<double, std::string> value;
  std::string unit;
  std::string remark;
};

std::vector<Field> data_sheet(const Device& device);

}  // namespace leafwise::teds
