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

inline std::string dump_in_one_line(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

template <class Items, class Convert>
Json array_of(const Items& items, const Convert& convert) {
  Json list = Json::array();
  for (const auto& item : items) {
    list.push_back(convert(item));
  }
  return list;
}

}  // namespace leafwise::cli
