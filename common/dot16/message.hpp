#pragma once

// The network services of IEEE 1451.0-2024, as IEEE 1451.1.6 carries them over MQTT: in binary
// under _1451.1.6/D0/, and as lines of CSV under _1451.1.6/C/.

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace leafwise::dot16 {

/// netSvcType and netSvcId.
enum class Service : std::uint16_t {
  ncap_announcement = 0x0101,
  ncap_departure = 0x0102,
  tim_announcement = 0x0104,
  tim_departure = 0x0105,
  channel_announcement = 0x0106,
  channel_departure = 0x0107,
  ncap_discovery = 0x0108,
  tim_discovery = 0x0109,
  channel_discovery = 0x010A,
  read_sample = 0x0201,
  read_block = 0x0202,
  read_channels = 0x0203,
  write_sample = 0x0207,
  query_teds = 0x0301,
  read_teds = 0x0302,
};

/// msgType
enum class Kind : std::uint8_t { command = 1, reply = 2, announcement = 3 };

/// Keio University's implementation states a length that is one short, gives a time in 8 octets of
/// nanoseconds and a duration in plain nanoseconds, and tells announcements apart by their msgType.
enum class Dialect { standard, keio };
enum class Form { binary, csv };

inline constexpr std::size_t uuid_size = 16;

/// A service uses only some of these. Ids are the octets of a UUID.
struct Message {
  Service service = Service::ncap_discovery;
  Kind kind = Kind::command;
  Dialect dialect = Dialect::standard;
  unsigned error = 0;
  std::string app;
  std::string ncap;
  std::string tim;
  unsigned channel = 0;
  std::string name;
  /// As text.
  std::string address;
  std::vector<std::string> tims;
  std::vector<unsigned> channels;
  /// Of those TIMs or channels: their names, or their samples.
  std::vector<std::string> texts;
  unsigned sampling_mode = 0;
  unsigned access_code = 0;
  unsigned offset = 0;
  /// Of samples, or of the octets of a TEDS.
  unsigned count = 0;
  std::chrono::nanoseconds interval{};
  std::chrono::nanoseconds timeout{};
  /// Since 1970.
  std::chrono::nanoseconds time{};
  /// A sample in its SI unit, as decimal text.
  std::string value;
  std::string teds;
};

/// `place` is a location and a name, such as "lab/bench".
std::string command_topic(Form form, const std::string& place);
std::string announcement_topic(Form form);

/// In either dialect. Refuses a message that is malformed, or of another service.
Message decode(std::string_view payload, Form form);
/// Refuses one that is too long.
std::string encode(const Message& message, Form form);

/// 32 hexadecimal digits, perhaps after 0x or with hyphens. Empty if it is anything else.
std::string parse_uuid(std::string_view text);
std::string to_hex(std::string_view octets);

}  // namespace leafwise::dot16
