// Registers of a Modbus unit, over TCP or RTU.

#include <leafwise/plugin.hpp>
#include <tuple>

#include "common/lists.hpp"
#include "fault.hpp"
#include "modbus/bus.hpp"
#include "modbus/layout.hpp"
#include "transport/sharing.hpp"

namespace leafwise::modbus {
namespace {

bool contains(const Block& outer, const Block& inner) {
  return outer.table == inner.table && outer.first <= inner.first &&
         inner.first + inner.count <= outer.first + outer.count;
}

/// Joins blocks that touch. A gap is never read, since a unit may refuse it.
std::vector<Block> joined(std::vector<Block> blocks) {
  std::ranges::sort(blocks, {}, [](const Block& one) { return std::tuple(one.table, one.first); });
  std::vector<Block> requests;
  for (const Block& next : blocks) {
    Block* last = requests.empty() ? nullptr : &requests.back();
    if (last != nullptr && last->table == next.table && next.first <= last->first + last->count &&
        next.first + next.count - last->first <= longest_block) {
      last->count = std::max(last->count, next.first + next.count - last->first);
    } else {
      requests.push_back(next);
    }
  }
  return requests;
}

class Unit : public sdk::Device {
 public:
  explicit Unit(const sdk::DeviceConfig& config)
      : endpoint_(transport::read_endpoint(config, "502")),
        bus_(transport::share<Bus>(endpoint_)),
        id_(config.integer("unitId", 0, 255, 1)) {
    if ((id_ == 0 || id_ > 247) && (endpoint_.host.empty() || id_ % 255 != 0)) {
      config.refuse("unitId", "give 1 to 247, or on TCP also 0 or 255");
    }
  }

  void add(const Block& block) { channels_.push_back(block); }

  void connect(std::span<const std::size_t> channels) override {
    requests_ = joined(transformed(channels, [&](std::size_t index) { return channels_[index]; }));
  }

  void begin_sample() override {
    if (!requests_.empty()) {
      bus_->read(endpoint_, id_, requests_);
    }
  }

  [[nodiscard]] std::span<const std::uint16_t> words(const Block& wanted) const {
    const Block& block =
        *std::ranges::find_if(requests_, [&](const Block& one) { return contains(one, wanted); });
    if (!block.refusal.empty()) {
      fail("{}", block.refusal);
    }
    return std::span(block.words).subspan(static_cast<std::size_t>(wanted.first - block.first));
  }

 private:
  transport::Endpoint endpoint_;
  std::shared_ptr<Bus> bus_;
  int id_;
  std::vector<Block> channels_;
  std::vector<Block> requests_;
};

class Registers : public sdk::Sensor {
 public:
  Registers(const sdk::ChannelConfig& config, Unit& unit)
      : unit_(unit),
        layout_(config),
        block_{static_cast<Table>(config.choice("table", {"holding", "input"}, 0)),
               config.integer("register", 0, 65536 - layout_.registers()), layout_.registers()},
        to_reading_{config.number("scale", 1), config.number("offset", 0)},
        fault_codes_(layout_.read_codes(config, "faultCodes")) {
    if (to_reading_.scale == 0) {
      config.refuse("scale", "give the reading for one count");
    }
    unit.add(block_);
  }

  sdk::Reading read() override {
    const double number = layout_.decode(unit_.words(block_));
    if (std::ranges::count(fault_codes_, number) > 0) {
      fail("the device sends its fault code {}; check the sensor", number);
    }
    return {.value = to_reading_(number)};
  }

 private:
  const Unit& unit_;
  Layout layout_;
  Block block_;
  sdk::UnitConversion to_reading_;
  std::vector<double> fault_codes_;
};

}  // namespace
}  // namespace leafwise::modbus

extern "C" const leafwise_plugin* leafwise_plugin_entry() {
  using namespace leafwise;
  return sdk::plugin<modbus::Registers, modbus::Unit>(
      {.name = "modbus",
       .version = PLUGIN_VERSION,
       .description = "registers of a Modbus unit, on TCP or RTU",
       .on_plugin =
           transport::with_endpoint_settings({{"unitId", "the unit's address; 1 by default"}}),
       .on_source = {
           {"register", "the first, counted from 0 as on the wire", true},
           {"table", "holding (the default) or input"},
           {"type", "int16, uint16, int32, uint32, int64, uint64, float32 or float64", true},
           {"order", "of the bytes on the wire, with A the highest: ABCD, CDAB, …"},
           {"scale", "the reading is scale × number + offset; 1 by default"},
           {"offset", "0 by default"},
           {"faultCodes", "numbers that stand for a fault, such as 32767"}}});
}
