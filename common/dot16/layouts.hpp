#pragma once

// What the binary form and the CSV form share.

#include <array>

#include "common/dot16/message.hpp"
#include "common/text/refusal.hpp"

namespace leafwise::dot16 {

using std::chrono::nanoseconds;

inline constexpr std::int64_t billion = 1'000'000'000;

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

inline void require(bool is_sound) {
  if (!is_sound) {
    refuse("the message is malformed");
  }
}

inline Message from_header(unsigned type, unsigned id, unsigned kind) {
  require(type <= 0xFF && id <= 0xFF && kind <= 0xFF);
  if (type == 1 && id == 1 && kind != 3) {
    return {static_cast<Service>(0x100 + kind), Kind::announcement, Dialect::keio};
  }
  return {static_cast<Service>((type << 8U) + id), static_cast<Kind>(kind)};
}

inline std::array<unsigned, 3> header_of(const Message& message) {
  const auto service = static_cast<unsigned>(message.service);
  if (message.dialect == Dialect::keio && message.kind == Kind::announcement &&
      message.service != Service::ncap_announcement) {
    return {1, 1, service & 0xFFU};
  }
  return {service >> 8U, service & 0xFFU, static_cast<unsigned>(message.kind)};
}

Message decode_binary(std::string_view payload);
std::string encode_binary(const Message& message);
Message decode_csv(std::string_view payload);
std::string encode_csv(const Message& message);

}  // namespace leafwise::dot16
