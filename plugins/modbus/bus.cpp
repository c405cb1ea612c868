#include "modbus/bus.hpp"

#include <modbus.h>
#include <poll.h>

#include <thread>

#include "fault.hpp"
#include "transport/sharing.hpp"

namespace leafwise::modbus {
namespace {

modbus_t* as_modbus(const std::shared_ptr<void>& context) {
  return static_cast<modbus_t*>(context.get());
}

void set_timeout(modbus_t* context, const transport::Endpoint& endpoint) {
  const auto microseconds = std::chrono::ceil<std::chrono::microseconds>(endpoint.timeout).count();
  modbus_set_response_timeout(context, static_cast<std::uint32_t>(microseconds / 1'000'000),
                              static_cast<std::uint32_t>(microseconds % 1'000'000));
  // Without a time-out between bytes, the other one holds for the whole reply.
  modbus_set_byte_timeout(context, 0, 0);
}

/// Between requests, that is a stray reply or a connection that was closed.
bool has_input(modbus_t* context) {
  pollfd wanted{modbus_get_socket(context), POLLIN, 0};
  return poll(&wanted, 1, 0) != 0;
}

}  // namespace

void Bus::open(const transport::Endpoint& own) {
  modbus_t* context = endpoint.path.empty()
                          ? modbus_new_tcp_pi(endpoint.host.c_str(), endpoint.port.c_str())
                          : modbus_new_rtu(own.path.c_str(), endpoint.baud, endpoint.parity,
                                           endpoint.data_bits, endpoint.stop_bits);
  if (context != nullptr) {
    context_.reset(context, [](modbus_t* old) {
      modbus_close(old);
      modbus_free(old);
    });
    set_timeout(context, own);
  }
  if (context == nullptr || modbus_connect(context) != 0) {
    // libmodbus leaves EINPROGRESS after a connection has timed out.
    fail("cannot open {} ({}); check the address, and that the device is on", own.address,
         modbus_strerror(errno == EINPROGRESS ? ETIMEDOUT : errno));
  }
}

void Bus::request(const transport::Endpoint& own, int unit, Block& block) {
  modbus_t* context = as_modbus(context_);
  if (!endpoint.path.empty()) {
    // Frames are told apart by 3.5 characters of silence, which libmodbus does not keep.
    std::this_thread::sleep_for(
        std::chrono::duration<double>(std::max(38.5 / endpoint.baud, 1.75e-3)));
    modbus_flush(context);
  }
  block.words.resize(static_cast<std::size_t>(block.count));
  block.refusal.clear();
  const auto read =
      block.table == Table::holding ? modbus_read_registers : modbus_read_input_registers;
  if (read(context, block.first, block.count, block.words.data()) == block.count) {
    return;
  }
  const int error = errno;
  block.words.clear();
  if (error >= EMBXILFUN && error <= EMBXILVAL) {
    block.refusal = fmt::format(
        "unit {} refuses {} registers {} to {} ({}); check the table, and count registers from 0",
        unit, block.table == Table::holding ? "holding" : "input", block.first,
        block.first + block.count - 1, modbus_strerror(error));
  } else if (error == ETIMEDOUT) {
    fail(
        "unit {} on {} did not answer within {} s; check unitId and the port's settings, or raise "
        "the timeout",
        unit, own.address, own.timeout.count());
  } else {
    fail("unit {} on {} gave no sound reply ({}); check the device and the cable", unit,
         own.address, modbus_strerror(error));
  }
}

/// An RTU reply does not say what it answers, but libmodbus refuses one of the wrong length. A unit
/// answers in order, so once it has answered a request of a new length, no late reading is left.
void Bus::get_in_step(const transport::Endpoint& own, int unit, const Block& like) {
  Block fence{like.table, like.first, 1};
  while (units_[unit].counts.contains(fence.count)) {
    ++fence.count;
  }
  request(own, unit, fence);
}

void Bus::read(const transport::Endpoint& own, int unit, std::span<Block> blocks) {
  const std::lock_guard lock(mutex_);
  Unit& state = units_[unit];
  try {
    const transport::FileLock others(own);
    if (!context_ || has_input(as_modbus(context_))) {
      context_.reset();
      open(own);
    }
    set_timeout(as_modbus(context_), own);
    modbus_set_slave(as_modbus(context_), unit);
    for (const Block& block : blocks) {
      state.counts.insert(block.count);
    }
    // On TCP a late reply dies with its connection.
    if (std::exchange(state.may_reply_late, true) && !endpoint.path.empty()) {
      get_in_step(own, unit, blocks.front());
    }
    for (Block& block : blocks) {
      request(own, unit, block);
    }
    state.may_reply_late = false;
  } catch (const std::exception&) {
    context_.reset();
    throw;
  }
}

}  // namespace leafwise::modbus
