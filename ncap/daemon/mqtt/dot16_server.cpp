#include "ncap/daemon/mqtt/dot16_server.hpp"

#include <algorithm>
#include <sstream>

#include "ncap/daemon/sampling/tim.hpp"
#include "teds/dot0/binary.hpp"
#include "teds/dot0/from_device.hpp"

namespace leafwise::ncap {
namespace {

namespace dot0 = teds::dot0;
using dot16::Form;
using dot16::Message;
using dot16::Service;

constexpr std::size_t longest_message = 70'000;
/// It is reached through its broker, and has no address to give.
constexpr const char* no_address = "0.0.0.0";

std::string uuid_of(const teds::Device& device, const std::string& host) {
  const teds::Device identity{device.place, device.name,   device.manufacturer,
                              device.model, device.serial, device.uuid};
  const teds::Bytes uuid = dot0::uuid_of(as_tim_of(host, identity), dot0::Edition::of_2024);
  return {uuid.begin(), uuid.end()};
}

std::string teds_for(const Message& asked, const teds::Device& tim) {
  // Some ask for a channel's TEDS on channel 0, which is sure only where there is one channel.
  const bool is_of_channel =
      asked.access_code == dot0::channel_class || asked.access_code == dot0::calibration_class;
  const unsigned channel =
      asked.channel == 0 && is_of_channel && tim.channels.size() == 1 ? 1 : asked.channel;
  const teds::Bytes frame =
      dot0::write_binary(teds_of(tim, channel, asked.access_code, dot0::Edition::of_2024));
  return {frame.begin(), frame.end()};
}

void fill_for_tim(Message& reply, const PublishedSample& sample, const Configuration::Device& tim) {
  const teds::Device& device = *tim.version->device;
  const auto read = [&](unsigned channel) {
    const auto [value, time] = read_data(sample, tim, channel);
    reply.time = time.time_since_epoch();
    return value;
  };
  switch (reply.service) {
    case Service::channel_discovery:
      for (const teds::Channel& channel : device.channels) {
        reply.texts.push_back(channel.name);
        reply.channels.push_back(static_cast<unsigned>(reply.texts.size()));
      }
      break;
    case Service::read_sample:
      reply.value = read(reply.channel);
      break;
    case Service::read_channels:
      std::ranges::transform(reply.channels, std::back_inserter(reply.texts), read);
      break;
    case Service::query_teds:
    case Service::read_teds:
      reply.teds = teds_for(reply, as_tim_of(sample.report.rig, *tim.version));
      reply.count = static_cast<unsigned>(reply.teds.size());
      reply.teds.erase(0, reply.offset);
      break;
    default:
      throw ServiceError(ErrorCode::illegal_mode, "");
  }
}

}  // namespace

Dot16Server::Dot16Server(const std::string& location, const std::string& name)
    : name_(name), place_(location + "/" + mqtt::topic_level(name)), id_(uuid_of({}, name)) {}

void Dot16Server::tell(mqtt::Link& link, Message message) const {
  message.kind = dot16::Kind::announcement;
  message.ncap = id_;
  message.name.resize(std::min<std::size_t>(message.name.size(), 1000));
  for (const Form form : {Form::binary, Form::csv}) {
    link.send({dot16::announcement_topic(form), dot16::encode(message, form)});
  }
}

void Dot16Server::begin(mqtt::Link& link) {
  for (const Form form : {Form::binary, Form::csv}) {
    link.subscribe(dot16::command_topic(form, place_));
  }
  announced_.reset();
  tims_.clear();
  announce(link);
}

void Dot16Server::announce(mqtt::Link& link) const {
  tell(link, {.service = Service::ncap_announcement, .name = name_, .address = no_address});
}

void Dot16Server::depart(mqtt::Link& link) const {
  tell(link, {.service = Service::ncap_departure, .name = name_});
}

void Dot16Server::follow(mqtt::Link& link,
                         const std::shared_ptr<const Configuration>& configuration) {
  if (std::exchange(announced_, configuration) == configuration) {
    return;
  }
  auto gone = std::exchange(tims_, {});
  for (const auto& sheet : configuration->sheets) {
    const teds::Device& device = *sheet;
    const std::string id = uuid_of(device, name_);
    tims_[id] = device.name;
    if (gone.erase(id) > 0) {
      continue;
    }
    tell(link, {.service = Service::tim_announcement, .tim = id, .name = device.name});
    unsigned number = 0;
    for (const teds::Channel& channel : device.channels) {
      tell(link, {.service = Service::channel_announcement,
                  .tim = id,
                  .channel = ++number,
                  .name = channel.name});
    }
  }
  for (const auto& [id, name] : gone) {
    tell(link, {.service = Service::tim_departure, .tim = id, .name = name});
  }
}

void Dot16Server::fill(Message& reply, const PublishedSample& sample) const {
  if (reply.service == Service::ncap_discovery) {
    reply.name = name_;
    reply.address = no_address;
    return;
  }
  for (const Configuration::Device& tim : sample.configuration->devices) {
    const std::string id = uuid_of(*tim.version->device, name_);
    if (reply.service == Service::tim_discovery) {
      reply.tims.push_back(id);
      reply.texts.push_back(tim.version->device->name);
    } else if (id == reply.tim) {
      fill_for_tim(reply, sample, tim);
      return;
    }
  }
  if (reply.service != Service::tim_discovery) {
    throw ServiceError(ErrorCode::unknown_destination, "");
  }
}

bool Dot16Server::answer(mqtt::Link& link, const mqtt::Message& message,
                         const PublishedSample& sample) const {
  const Form form =
      message.topic == dot16::command_topic(Form::csv, place_) ? Form::csv : Form::binary;
  const auto answer_one = [&](const std::string& payload) {
    Message reply = dot16::decode(payload, form);
    // Replies come on the same topic, and another NCAP may share it.
    if (reply.kind != dot16::Kind::command || (!reply.ncap.empty() && reply.ncap != id_)) {
      return;
    }
    reply.kind = dot16::Kind::reply;
    reply.ncap = id_;
    reply.time = {};
    reply.value.clear();
    try {
      fill(reply, sample);
    } catch (const ServiceError& error) {
      reply.error = static_cast<unsigned>(error.code);
      reply.texts.clear();
    }
    link.send({message.topic, dot16::encode(reply, form)});
  };
  if (message.is_retained || message.payload.size() > longest_message) {
    return false;
  }
  try {
    if (form == Form::binary) {
      answer_one(message.payload);
    }
    std::istringstream lines(form == Form::csv ? message.payload : "");
    for (std::string line; std::getline(lines >> std::ws, line);) {
      answer_one(line);
    }
    return true;
  } catch (const Refusal&) {
    return false;
  }
}

}  // namespace leafwise::ncap
