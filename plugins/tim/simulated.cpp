#include "tim/simulated.hpp"

#include <bit>

namespace leafwise::tim {
namespace {

/// So short that most TEDS take several.
constexpr std::size_t segment = 32;

std::string tuple(unsigned type, const std::string& value) {
  std::string octets;
  framing::append_tuple(octets, type, value, 1);
  return octets;
}

std::string whole(unsigned type, std::uint64_t value, std::size_t width = 1) {
  return tuple(type, octets_of(value, width));
}

std::string single(float value) {
  return octets_of(std::bit_cast<std::uint32_t>(value), 4);
}

std::string frame(TedsClass which, const std::string& tuples) {
  return framing::frame_of(tuple(framing::header_type, {0, static_cast<char>(which), 1, 1}) +
                           tuples);
}

/// CalKey, a sensor, its units, `rest`, no self-test, its times, and immediate sampling.
std::string channel_teds(unsigned cal_key, const std::string& exponents, const std::string& rest) {
  std::string times;
  for (const unsigned type : {20, 22, 23, 24, 25}) {
    times += tuple(type, single(0.01F));
  }
  return frame(TedsClass::channel, whole(10, cal_key) + whole(11, 0) +
                                       tuple(12, whole(50, 0) + exponents) + rest + whole(16, 0) +
                                       times + tuple(31, whole(48, 16) + whole(49, 16)));
}

std::string limits(float low, float high, float oerror) {
  return tuple(13, single(low)) + tuple(14, single(high)) + tuple(15, single(oerror));
}

std::string encoding(unsigned model, unsigned octets, unsigned bits) {
  return tuple(18, whole(40, model) + whole(41, octets) + whole(42, bits, 2));
}

std::string name_teds(const std::string& name) {
  return frame(TedsClass::name, whole(4, 0) + tuple(5, name));
}

std::string success(const std::string& data) {
  return '\1' + octets_of(data.size(), 2) + data;
}

}  // namespace

// A unit's exponent e is stored as 128 + 2e.
SimulatedModule::SimulatedModule(std::uint16_t serial, float oerror)
    : teds{{{0, TedsClass::meta},
            frame(TedsClass::meta, tuple(4, "LEAFWISE" + octets_of(serial, 2)) +
                                       tuple(10, single(1)) + tuple(12, single(0)) +
                                       whole(13, 2, 2))},
           {{1, TedsClass::channel},
            channel_teds(0, whole(57, 130), limits(233.15F, 398.15F, oerror) + encoding(1, 4, 32))},
           {{1, TedsClass::name}, name_teds("temperature")},
           {{2, TedsClass::channel},
            channel_teds(1, whole(53, 126) + whole(54, 130) + whole(55, 124),
                         limits(50e3F, 150e3F, 40) + encoding(0, 2, 12))},
           {{2, TedsClass::calibration},
            frame(TedsClass::calibration, tuple(20, whole(41, 2, 2) + whole(42, 0) +
                                                        tuple(51, single(50e3F) + single(25))))},
           {{2, TedsClass::name}, name_teds("pressure")}},
      samples{{1, single(298.15F)}, {2, octets_of(2053, 2)}} {}

std::optional<std::string> SimulatedModule::answer(std::string& input) const {
  constexpr std::size_t head = 6;
  if (input.size() < head || input.size() < head + big_endian(input.substr(4, 2))) {
    return std::nullopt;
  }
  const std::uint64_t channel = big_endian(input.substr(0, 2));
  const auto command = static_cast<Command>(big_endian(input.substr(2, 2)));
  const std::string arguments = input.substr(head, big_endian(input.substr(4, 2)));
  input.erase(0, head + arguments.size());

  const auto found = teds.find({channel, static_cast<TedsClass>(arguments[0])});
  if (command == Command::query_teds && found != teds.end()) {
    const std::string size = octets_of(found->second.size(), 4);
    return success(std::string{1, 0} + size + found->second.substr(found->second.size() - 2) +
                   size);
  }
  if (command == Command::read_teds && found != teds.end()) {
    const std::size_t offset = std::min(big_endian(arguments.substr(1)), found->second.size());
    return success(octets_of(offset, 4) + found->second.substr(offset, segment));
  }
  if (command == Command::read_teds) {
    return success(octets_of(0xFFFFFFFF, 4));
  }
  if (command == Command::read_data && samples.contains(channel)) {
    return success(octets_of(0, 4) + samples.at(channel));
  }
  return command == Command::set_sampling_mode || command == Command::operate ? ""
                                                                              : octets_of(0, 3);
}

}  // namespace leafwise::tim
