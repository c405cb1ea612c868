#include "common/dot16/message.hpp"

#include <arpa/inet.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "common/text/number.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::dot16 {
namespace {

using std::chrono::nanoseconds;

constexpr std::size_t header_size = 5;
constexpr std::int64_t billion = 1'000'000'000;
/// The standard counts a duration in these parts of a nanosecond.
constexpr std::int64_t fractions = 65536;

/// The fields of each body in their order, for all four readers and writers.
template <class Visitor, class Whole>
bool visit_command(Visitor& v, Whole& m) {
  v.uuid(m.app);
  if (m.service == Service::ncap_discovery) {
    return true;
  }
  v.uuid(m.ncap);
  if (m.service == Service::tim_discovery) {
    return true;
  }
  v.uuid(m.tim);
  switch (m.service) {
    case Service::channel_discovery:
      return true;
    case Service::read_sample:
      v.number(m.channel, 2).number(m.sampling_mode, 1);
      break;
    case Service::read_block:
      v.number(m.channel, 2).number(m.count, 4).duration(m.interval).time(m.time, 8);
      break;
    case Service::read_channels:
      v.numbers(m.channels).number(m.sampling_mode, 1);
      break;
    case Service::write_sample:
      v.number(m.channel, 2).number(m.sampling_mode, 1).text(m.value);
      break;
    case Service::query_teds:
      v.number(m.channel, 2).number(m.access_code, 1);
      break;
    case Service::read_teds:
      v.number(m.channel, 2).number(m.access_code, 1).number(m.offset, 4);
      break;
    default:
      return false;
  }
  v.duration(m.timeout);
  return true;
}

template <class Visitor, class Whole>
bool visit_reply(Visitor& v, Whole& m) {
  v.number(m.error, 2).uuid(m.app).uuid(m.ncap);
  switch (m.service) {
    case Service::ncap_discovery:
      v.text(m.name).address(m.address);
      break;
    case Service::tim_discovery:
      v.uuids(m.tims).texts(m.texts, m.tims.size());
      break;
    case Service::channel_discovery:
      v.uuid(m.tim).numbers(m.channels).texts(m.texts, m.channels.size());
      break;
    case Service::read_sample:
    case Service::read_block:
      v.uuid(m.tim).number(m.channel, 2).text(m.value).time(m.time, 0);
      break;
    case Service::read_channels:
      v.uuid(m.tim).numbers(m.channels).texts(m.texts, m.channels.size()).time(m.time, 0);
      break;
    case Service::write_sample:
      v.uuid(m.tim).number(m.channel, 2);
      break;
    case Service::query_teds:
      v.uuid(m.tim).number(m.channel, 2).number(m.access_code, 1).number(m.count, 4);
      break;
    case Service::read_teds:
      v.uuid(m.tim).number(m.channel, 2).number(m.offset, 4).rest(m.teds);
      break;
    default:
      return false;
  }
  return true;
}

template <class Visitor, class Whole>
bool visit_announcement(Visitor& v, Whole& m) {
  v.uuid(m.ncap);
  switch (m.service) {
    case Service::ncap_announcement:
      v.text(m.name).address(m.address);
      break;
    case Service::ncap_departure:
      v.text(m.name);
      break;
    case Service::tim_announcement:
    case Service::tim_departure:
      v.uuid(m.tim).text(m.name);
      break;
    case Service::channel_announcement:
    case Service::channel_departure:
      v.uuid(m.tim).number(m.channel, 2).text(m.name);
      break;
    default:
      return false;
  }
  return true;
}

template <class Visitor, class Whole>
void visit(Visitor& visitor, Whole& message) {
  const bool is_known =
      (message.kind == Kind::command && visit_command(visitor, message)) ||
      (message.kind == Kind::reply && visit_reply(visitor, message)) ||
      (message.kind == Kind::announcement && visit_announcement(visitor, message));
  if (!is_known) {
    refuse("the message is of a service that is not supported");
  }
}

void require(bool is_sound) {
  if (!is_sound) {
    refuse("the message is malformed");
  }
}

Message from_header(unsigned type, unsigned id, unsigned kind) {
  require(type <= 0xFF && id <= 0xFF && kind <= 0xFF);
  if (type == 1 && id == 1 && kind != 3) {
    return {static_cast<Service>(0x100 + kind), Kind::announcement, Dialect::keio};
  }
  return {static_cast<Service>((type << 8U) + id), static_cast<Kind>(kind)};
}

std::array<unsigned, 3> header_of(const Message& message) {
  const auto service = static_cast<unsigned>(message.service);
  if (message.dialect == Dialect::keio && message.kind == Kind::announcement &&
      message.service != Service::ncap_announcement) {
    return {1, 1, service & 0xFFU};
  }
  return {service >> 8U, service & 0xFFU, static_cast<unsigned>(message.kind)};
}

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
    std::uint64_t value = 0;
    for (const char octet : take(width)) {
      value = (value << 8U) | static_cast<std::uint8_t>(octet);
    }
    return static_cast<std::int64_t>(value);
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
    for (; width > 0; --width) {
      octets_ += static_cast<char>(static_cast<std::uint64_t>(value) >> (8 * (width - 1)));
    }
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

class CsvReader {
 public:
  /// The items of an array are parted by colons.
  explicit CsvReader(std::string_view line, char separator = ',')
      : rest_(line), separator_(separator) {}

  [[nodiscard]] bool is_done() const { return is_done_; }

  CsvReader& text(std::string& words) {
    require(!is_done_);
    const std::size_t end = rest_.find(separator_);
    words = rest_.substr(0, end);
    is_done_ = end == std::string::npos;
    rest_.remove_prefix(is_done_ ? rest_.size() : end + 1);
    return *this;
  }
  CsvReader& rest(std::string& octets) {
    separator_ = '\0';
    return text(octets);
  }
  CsvReader& uuid(std::string& id) {
    id = parse_uuid(cell());
    require(!id.empty());
    return *this;
  }
  CsvReader& number(unsigned& value, std::size_t width) {
    const std::string digits = cell();
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    require(error == std::errc() && end == digits.data() + digits.size() &&
            value < (std::uint64_t{1} << (8 * width)));
    return *this;
  }
  CsvReader& duration(nanoseconds& value) {
    const std::string digits = cell();
    const auto seconds = text::try_number(digits, text::DecimalMark::point);
    require(seconds >= 0 && seconds < 9e9);
    // A double cannot hold the nanoseconds of a date, so the fraction is read on its own.
    const std::size_t point = std::min(digits.find('.'), digits.size());
    const double fraction =
        digits.find_first_of("eE") != std::string::npos
            ? std::fmod(seconds.value_or(0), 1)
            : text::try_number("0" + digits.substr(point), text::DecimalMark::point).value_or(0);
    const double whole = std::round(seconds.value_or(0) - fraction);
    value = nanoseconds((static_cast<std::int64_t>(whole) * billion) +
                        std::llround(fraction * billion));
    return *this;
  }
  CsvReader& time(nanoseconds& value, std::size_t /*after*/) { return duration(value); }
  CsvReader& address(std::string& words) { return text(words).text(words); }
  CsvReader& uuids(std::vector<std::string>& ids) {
    return array(ids, count(), [](CsvReader& items, std::string& id) { items.uuid(id); });
  }
  CsvReader& numbers(std::vector<unsigned>& values) {
    return array(values, count(),
                 [](CsvReader& items, unsigned& value) { items.number(value, 2); });
  }
  CsvReader& texts(std::vector<std::string>& all, std::size_t size) {
    return array(all, size, [](CsvReader& items, std::string& words) { items.text(words); });
  }

  unsigned count() {
    unsigned value = 0;
    number(value, 2);
    return value;
  }

 private:
  std::string cell() {
    std::string words;
    text(words);
    return words;
  }

  template <class Item, class Read>
  CsvReader& array(std::vector<Item>& all, std::size_t size, const Read& read) {
    const std::string joined = cell();
    CsvReader items(joined, ':');
    while (all.size() < size) {
      read(items, all.emplace_back());
    }
    require(items.is_done() || joined.empty());
    return *this;
  }

  std::string_view rest_;
  char separator_;
  bool is_done_ = false;
};

class CsvWriter {
 public:
  [[nodiscard]] std::string line() const { return text::join(cells_, ","); }

  CsvWriter& text(const std::string& words) { return cell(without_separators(words)); }
  CsvWriter& rest(const std::string& octets) { return cell(to_hex(octets)); }
  CsvWriter& uuid(const std::string& id) { return cell(shown_uuid(id)); }
  CsvWriter& number(std::size_t value, std::size_t /*width*/) {
    return cell(std::to_string(value));
  }
  CsvWriter& duration(nanoseconds value) {
    return cell(value.count() == 0
                    ? "0"
                    : fmt::format("{}.{:09}", value.count() / billion, value.count() % billion));
  }
  CsvWriter& time(nanoseconds value, std::size_t /*after*/) { return duration(value); }
  CsvWriter& address(const std::string& words) {
    return number(words.find(':') != std::string::npos ? 2 : 1, 1).cell(words);
  }
  CsvWriter& uuids(const std::vector<std::string>& ids) {
    return number(ids.size(), 2).array(ids, shown_uuid);
  }
  CsvWriter& numbers(const std::vector<unsigned>& values) {
    return number(values.size(), 2).array(values, [](unsigned value) {
      return std::to_string(value);
    });
  }
  CsvWriter& texts(std::vector<std::string> all, std::size_t count) {
    all.resize(count);
    return array(all, without_separators);
  }

 private:
  static std::string shown_uuid(const std::string& id) { return "0x" + to_hex(id); }
  /// The form has no way to quote them.
  static std::string without_separators(const std::string& words) {
    return text::replace_all(text::replace_all(text::printable(words), ",", "_"), ":", "_");
  }

  CsvWriter& cell(std::string words) {
    cells_.push_back(std::move(words));
    return *this;
  }

  template <class Item, class Show>
  CsvWriter& array(const std::vector<Item>& all, const Show& show) {
    std::vector<std::string> items(all.size());
    std::ranges::transform(all, items.begin(), show);
    return cell(text::join(items, ":"));
  }

  std::vector<std::string> cells_;
};

const char* level_of(Form form) {
  return form == Form::binary ? "_1451.1.6/D0" : "_1451.1.6/C";
}

}  // namespace

std::string command_topic(Form form, const std::string& place) {
  return fmt::format("{}/{}", level_of(form), place);
}

std::string announcement_topic(Form form) {
  return fmt::format("{}.A/", level_of(form));
}

Message decode(std::string_view payload, Form form) {
  if (form == Form::csv) {
    CsvReader reader(text::trim(payload));
    const std::array header{reader.count(), reader.count(), reader.count(), reader.count()};
    Message message = from_header(header[0], header[1], header[2]);
    visit(reader, message);
    require(reader.is_done());
    return message;
  }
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

std::string encode(const Message& message, Form form) {
  const auto [type, id, kind] = header_of(message);
  if (form == Form::csv) {
    CsvWriter writer;
    visit(writer.number(type, 1).number(id, 1).number(kind, 1).number(0, 2), message);
    return writer.line();
  }
  BinaryWriter body(message.dialect);
  visit(body, message);
  const auto length = std::ssize(body.octets()) - (message.dialect == Dialect::keio ? 1 : 0);
  if (length > 0xFFFF) {
    refuse("the message is beyond the limit of 65535 octets");
  }
  BinaryWriter whole(message.dialect);
  return whole.number(type, 1)
      .number(id, 1)
      .number(kind, 1)
      .number(length, 2)
      .rest(body.octets())
      .octets();
}

std::string parse_uuid(std::string_view text) {
  const std::string digits = text::replace_all(text::lower(text::trim(text)), "-", "");
  const std::size_t start = digits.starts_with("0x") ? 2 : 0;
  if (digits.size() != start + (2 * uuid_size) ||
      digits.find_first_not_of("0123456789abcdef", start) != std::string::npos) {
    return "";
  }
  std::string octets;
  for (std::size_t i = start; i < digits.size(); i += 2) {
    octets += static_cast<char>(std::stoi(digits.substr(i, 2), nullptr, 16));
  }
  return octets;
}

std::string to_hex(std::string_view octets) {
  std::string digits;
  for (const char octet : octets) {
    digits += fmt::format("{:02x}", static_cast<std::uint8_t>(octet));
  }
  return digits;
}

}  // namespace leafwise::dot16
