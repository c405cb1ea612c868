#include "ncap/host/load/order.hpp"

#include <algorithm>

namespace leafwise::ncap {

Order dependency_order(const std::vector<std::vector<std::size_t>>& needs) {
  // n items can form n cycles of n items each.
  constexpr std::size_t most_cycles = 10;
  enum class State { waiting, on_path, done };
  std::vector<State> states(needs.size(), State::waiting);
  std::vector<std::size_t> next(needs.size());
  std::vector<std::size_t> path;
  Order order;
  for (std::size_t start = 0; start < needs.size(); ++start) {
    if (states[start] == State::waiting) {
      path.push_back(start);
    }
    while (!path.empty()) {
      const std::size_t item = path.back();
      states[item] = State::on_path;
      if (next[item] == needs[item].size()) {
        states[item] = State::done;
        order.items.push_back(item);
        path.pop_back();
        continue;
      }
      const std::size_t needed = needs[item][next[item]++];
      if (states[needed] == State::waiting) {
        path.push_back(needed);
      } else if (states[needed] == State::on_path && order.cycles.size() < most_cycles) {
        order.cycles.emplace_back(std::ranges::find(path, needed), path.end());
      }
    }
  }
  return order;
}

}  // namespace leafwise::ncap
