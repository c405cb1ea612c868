#include <arpa/inet.h>

#include <algorithm>
#include <utility>

#include "common/dot0/framing.hpp"
#include "common/dot16/layouts.hpp"

namespace leafwise::dot16 {
namespace {

constexpr std::size_t header_size = 5;
/// The standard counts a duration in these parts of a nanosecond.
constexpr std::int64_t fractions = 65536;

class BinaryReader {
 public:
  BinaryReader(std::string_view octets, Dialect dialect) : rest_(octets), dialect_(dialect) {}

  [[nodiscard]] bool is_done() const { return rest_.empty(); }

  BinaryReader& uuid(std::string& id) { return take(id, uuid_size); }
  BinaryReader& rest(std::string& octets) { return take(octets, rest_.size()); }
  BinaryReader& text(std::string& words) {
    take(words, rest_.find('\0')).integer(1);
    return *this;
  }
  BinaryReader& number(unsigned& value, std::size_t width) {
    value = static_cast<unsigned>(integer(width));
    return *this;
  }
  BinaryReader& duration(nanoseconds& value) {
    value = nanoseconds(integer(8) / (dialect_ == Dialect::keio ? 1 : fractions));
    return *this;
  }
  /// Its form shows in the octets that are left, less those `after` it.
  BinaryReader& time(nanoseconds& value, std::size_t after) {
    const std::int64_t seconds = rest_.size() == 10 + after ? integer(6) : -1;
    require(seconds < INT64_MAX / billion - 5);
    value = nanoseconds(seconds < 0 ? integer(8) : (seconds * billion) + integer(4));
    return *this;
  }
  BinaryReader& address(std::string& words) {
    const std::int64_t type = integer(1);
    require(type == 1 || type == 2);
    std::array<char, INET6_ADDRSTRLEN> shown{};
    take(words, type == 1 ? 4 : 16);
    words = inet_ntop(type == 1 ? AF_INET : AF_INET6, words.data(), shown.data(), shown.size());
    return *this;
  }
  BinaryReader& uuids(std::vector<std::string>& ids) {
    for (std::int64_t left = integer(2); left > 0; --left) {
      uuid(ids.emplace_back());
    }
    return *this;
  }
  BinaryReader& numbers(std::vector<unsigned>& values) {
    for (std::int64_t left = integer(2); left > 0; --left) {
      number(values.emplace_back(), 2);
    }
    return *this;
  }
  BinaryReader& texts(std::vector<std::string>& all, std::size_t count) {
    while (all.size() < count) {
      text(all.emplace_back());
    }
    return *this;
  }

  std::int64_t integer(std::size_t width) {
    return static_cast<std::int64_t>(big_endian(take(width)));
  }

 private:
  std::string_view take(std::size_t count) {
    require(count <= rest_.size());
    return std::exchange(rest_, rest_.substr(count)).substr(0, count);
  }
  BinaryReader& take(std::string& octets, std::size_t count) {
    octets = std::string(take(count));
    return *this;
  }

  std::string_view rest_;
  Dialect dialect_;
};

class BinaryWriter {
 public:
  explicit BinaryWriter(Dialect dialect) : dialect_(dialect) {}

  [[nodiscard]] const std::string& octets() const { return octets_; }

  BinaryWriter& rest(std::string_view octets) {
    octets_ += octets;
    return *this;
  }
  BinaryWriter& uuid(std::string id) {
    id.resize(uuid_size);
    return rest(id);
  }
  BinaryWriter& text(const std::string& words) {
    return rest(words.substr(0, words.find('\0'))).number(0, 1);
  }
  BinaryWriter& number(std::int64_t value, std::size_t width) {
    append_big_endian(octets_, static_cast<std::uint64_t>(value), width);
    return *this;
  }
  BinaryWriter& duration(nanoseconds value) {
    return number(value.count() * (dialect_ == Dialect::keio ? 1 : fractions), 8);
  }
  BinaryWriter& time(nanoseconds value, std::size_t /*after*/) {
    return dialect_ == Dialect::keio
               ? number(value.count(), 8)
               : number(value.count() / billion, 6).number(value.count() % billion, 4);
  }
  BinaryWriter& address(const std::string& words) {
    const bool is_long = words.find(':') != std::string::npos;
    std::array<char, 16> octets{};
    inet_pton(is_long ? AF_INET6 : AF_INET, words.c_str(), octets.data());
    return number(is_long ? 2 : 1, 1).rest({octets.data(), is_long ? 16U : 4U});
  }
  BinaryWriter& uuids(const std::vector<std::string>& ids) {
    number(std::ssize(ids), 2);
    std::ranges::for_each(ids, [&](const std::string& id) { uuid(id); });
    return *this;
  }
  BinaryWriter& numbers(const std::vector<unsigned>& values) {
    number(std::ssize(values), 2);
    std::ranges::for_each(values, [&](unsigned value) { number(value, 2); });
    return *this;
  }
  BinaryWriter& texts(const std::vector<std::string>& all, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
      text(i < all.size() ? all[i] : "");
    }
    return *this;
  }

 private:
  std::string octets_;
  Dialect dialect_;
};

}  // namespace

Message decode_binary(std::string_view payload) {
  BinaryReader head(payload, Dialect::standard);
  std::array<unsigned, 4> header{};
  head.number(header[0], 1).number(header[1], 1).number(header[2], 1).number(header[3], 2);
  Message message = from_header(header[0], header[1], header[2]);
  const std::string_view body = payload.substr(header_size);
  require(header[3] == body.size() || header[3] + 1 == body.size());
  message.dialect = header[3] == body.size() ? message.dialect : Dialect::keio;
  BinaryReader reader(body, message.dialect);
  visit(reader, message);
  require(reader.is_done());
  return message;
}

std::string encode_binary(const Message& message) {
  const auto [type, id, kind] = header_of(message);
  BinaryWriter body(message.dialect);
  visit(body, message);
  const auto length = std::ssize(body.octets()) - (message.dialect == Dialect::keio ? 1 : 0);
  if (length > 0xFFFF) {
    refuse("the message is beyond the limit of 65535 octets");
  }
  return octets_of(type, 1) + octets_of(id, 1) + octets_of(kind, 1) +
         octets_of(static_cast<std::uint64_t>(length), 2) + body.octets();
}

}  // namespace leafwise::dot16
