#include "tim/client.hpp"

#include "fault.hpp"

namespace leafwise::tim {
namespace {

constexpr std::size_t offset_width = 4;
constexpr std::uint64_t no_such_teds = 0xFFFFFFFF;
constexpr std::size_t longest_teds = 1U << 20U;
constexpr char immediate_sampling = 5;

[[noreturn]] void out_of_step(std::string_view reply) {
  fail("the module's reply {} does not fit the command; check the address and the port's settings",
       shown(reply));
}

}  // namespace

void Client::send(int channel, Command command, const std::string& arguments,
                  const std::string& subject) {
  link_.send(octets_of(static_cast<std::uint64_t>(channel), 2) +
                 octets_of(static_cast<std::uint64_t>(command), 2) +
                 octets_of(arguments.size(), 2) + arguments,
             channel == 0 ? subject : fmt::format("{} of channel {}", subject, channel));
}

std::optional<std::string> Client::receive() {
  const std::string head = link_.receive(3);
  if (big_endian(head.substr(0, 1)) > 1) {
    out_of_step(head);
  }
  std::string data = link_.receive(big_endian(head.substr(1)));
  return head[0] == 1 ? std::optional(std::move(data)) : std::nullopt;
}

void Client::request_segment(int channel, TedsClass which, std::size_t offset) {
  send(channel, Command::read_teds, static_cast<char>(which) + octets_of(offset, offset_width),
       "the request for a TEDS");
}

std::optional<Frame> Client::read_teds(int channel, TedsClass which) {
  std::string octets;
  while (octets.size() < 4 ||
         octets.size() - 4 < std::min(big_endian(octets.substr(0, 4)), longest_teds)) {
    request_segment(channel, which, octets.size());
    const auto reply = receive();
    if (octets.empty() && (!reply || big_endian(*reply) == no_such_teds)) {
      return std::nullopt;
    }
    if (!reply || reply->size() <= offset_width ||
        big_endian(reply->substr(0, offset_width)) != octets.size()) {
      out_of_step(reply.value_or(""));
    }
    octets += reply->substr(offset_width);
  }
  // The last segment may be filled up.
  octets.resize(std::min(octets.size(), 4 + big_endian(octets.substr(0, 4))));
  auto frame = Frame::of(std::move(octets), which);
  if (!frame) {
    fail(
        "the TEDS with access code {} of channel {} has a wrong length, header or checksum; check "
        "the cable, or write it anew",
        static_cast<int>(which), channel);
  }
  return frame;
}

std::string Client::query_teds(int channel, TedsClass which) {
  send(channel, Command::query_teds, {static_cast<char>(which)}, "the query of a TEDS");
  return receive().value_or("");
}

void Client::start(int channel) {
  send(channel, Command::set_sampling_mode, {immediate_sampling}, "the sampling mode");
  send(channel, Command::operate, "", "the start");
  // Some modules acknowledge those two, and others do not. The answer to a third shows which.
  request_segment(0, TedsClass::meta, 0);
  for (int replies = 1; receive().value_or("").size() <= offset_width; ++replies) {
    if (replies == 3) {
      out_of_step("");
    }
  }
}

std::optional<std::string> Client::read_sample(int channel) {
  send(channel, Command::read_data, octets_of(0, offset_width), "the request for a reading");
  const auto reply = receive();
  if (reply && (reply->size() < offset_width || big_endian(reply->substr(0, offset_width)) != 0)) {
    out_of_step(*reply);
  }
  return reply ? std::optional(reply->substr(offset_width)) : std::nullopt;
}

}  // namespace leafwise::tim
