#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

#include "common/text/refusal.hpp"

namespace leafwise::text {

/// Keeps its keys in order, and writes a number that is not finite as null.
using Json = nlohmann::ordered_json;

/// Bytes that are not UTF-8, as from a file's name or a device, become U+FFFD.
inline std::string dump(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

inline std::string dump_in_one_line(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// Call it before parsing what others wrote: the library copies and prints by recursion.
inline void check_json_nesting(std::string_view json) {
  constexpr int deepest = 100;
  int depth = 0;
  bool is_in_string = false;
  for (std::size_t i = 0; i < json.size(); ++i) {
    const char c = json[i];
    is_in_string = is_in_string != (c == '"');
    if (is_in_string) {
      i += c == '\\' ? 1 : 0;
    } else if (c == ']' || c == '}') {
      --depth;
    } else if ((c == '[' || c == '{') && ++depth > deepest) {
      refuse("its JSON nests beyond the limit of {} levels; check what wrote it", deepest);
    }
  }
}

template <class Items, class Convert>
Json array_of(const Items& items, const Convert& convert) {
  Json list = Json::array();
  for (const auto& item : items) {
    list.push_back(convert(item));
  }
  return list;
}

}  // namespace leafwise::text
