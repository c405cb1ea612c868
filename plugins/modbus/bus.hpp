#pragma once

// One Modbus connection or serial line, which several units may share. Only bus.cpp sees libmodbus.

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "transport/endpoint.hpp"

namespace leafwise::modbus {

/// The most registers that one request may ask for.
inline constexpr int longest_block = 125;

enum class Table { holding, input };

struct Block {
  Table table;
  int first;
  int count;
  /// After a read, one of these is filled.
  std::vector<std::uint16_t> words;
  std::string refusal;
};

class Bus {
 public:
  explicit Bus(transport::Endpoint where) : endpoint(std::move(where)) {}

  /// Throws if the unit does not answer soundly. `own` has the caller's time-out.
  void read(const transport::Endpoint& own, int unit, std::span<Block> blocks);

  const transport::Endpoint endpoint;

 private:
  struct Unit {
    /// Of every request for readings so far.
    std::set<int> counts;
    /// At first, to a program that gave up on it.
    bool may_reply_late = true;
  };

  void open(const transport::Endpoint& own);
  void request(const transport::Endpoint& own, int unit, Block& block);
  void get_in_step(const transport::Endpoint& own, int unit, const Block& like);

  std::mutex mutex_;
  std::shared_ptr<void> context_;
  std::map<int, Unit> units_;
};

}  // namespace leafwise::modbus
