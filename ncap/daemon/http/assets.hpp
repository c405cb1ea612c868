#pragma once

#include <span>
#include <string_view>

namespace leafwise::ncap::http {

struct Asset {
  std::string_view name;
  std::string_view content;
};

/// The files that are built into the program. cmake/Embed.cmake writes the definition.
std::span<const Asset> assets();

}  // namespace leafwise::ncap::http
