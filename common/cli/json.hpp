#pragma once

#include <nlohmann/json.hpp>
#include <string>

namespace leafwise::cli {

/// Keeps its keys in order, and writes a number that is not finite as null.
using Json = nlohmann::ordered_json;

/// Bytes that are not UTF-8, as from a file's name or a device, become U+FFFD.
inline std::string dump(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace leafwise::cli
