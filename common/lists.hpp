#pragma once

#include <functional>
#include <type_traits>
#include <vector>

namespace leafwise {

/// What `make`, a function or a member, gives for each of the items.
template <class Items, class Make = std::identity>
auto transformed(Items&& items, const Make& make = {}) {
  std::vector<std::remove_cvref_t<std::invoke_result_t<Make, decltype(*std::begin(items))>>> made;
  if constexpr (std::ranges::sized_range<Items>) {
    made.reserve(std::size(items));
  }
  for (auto&& item : items) {
    made.push_back(std::invoke(make, item));
  }
  return made;
}

template <class Map>
auto keys_of(const Map& map) {
  return transformed(map, &Map::value_type::first);
}

}  // namespace leafwise
