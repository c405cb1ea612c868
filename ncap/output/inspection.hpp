#pragma once

// What `ncap inspect` prints.

#include <string>

#include "common/logs/summary.hpp"

namespace leafwise::ncap {

struct Inspection {
  const logs::Reader& reader;
  logs::Summary summary;
};

std::string to_text(const Inspection& inspection);
std::string to_json(const Inspection& inspection);

}  // namespace leafwise::ncap
