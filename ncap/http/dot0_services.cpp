#include "ncap/http/dot0_services.hpp"

#include <algorithm>
#include <array>

#include "common/text/csv.hpp"
#include "common/text/encoding.hpp"
#include "common/text/words.hpp"
#include "teds/dot0/binary.hpp"
#include "teds/dot0/fields.hpp"
#include "teds/dot0/from_device.hpp"

namespace leafwise::ncap::http {
namespace {

namespace dot0 = teds::dot0;

constexpr unsigned largest_id = 0xFFFF;

enum class ErrorCode {
  none = 0,
  unknown_destination = 2,
  time_out = 3,
  network_failure = 4,
  unknown_message = 11,
  illegal_mode = 13,
  teds_error = 16
};

struct Reply {
  unsigned status = 200;
  ErrorCode code = ErrorCode::none;
  Pairs values;
  std::vector<teds::Field> fields;
};

class ServiceFailure : public Failure {
 public:
  ServiceFailure(unsigned http_status, ErrorCode error_code, const std::string& message)
      : Failure(http_status, message), code(error_code) {}

  ErrorCode code;
};

unsigned required(const Target& target, const char* name) {
  const auto value = target.number(name, largest_id);
  if (!value) {
    throw Failure(400, fmt::format("the parameter {} is absent; give it", name));
  }
  return *value;
}

const Configuration::Device& tim_of(const Target& target, const Moment& moment, Reply& reply) {
  const unsigned id = required(target, "timId");
  reply.values.emplace_back("timId", std::to_string(id));
  const auto& devices = moment.configuration->devices;
  const auto found = std::ranges::find(devices, id, &Configuration::Device::tim_id);
  if (found == devices.end()) {
    throw ServiceFailure(404, ErrorCode::unknown_destination,
                         "there is no such TIM; ask TIMDiscovery");
  }
  return *found;
}

unsigned channel_of(const Target& target, const teds::Device& device, unsigned lowest,
                    Reply& reply) {
  const unsigned id = required(target, "channelId");
  reply.values.emplace_back("channelId", std::to_string(id));
  if (id < lowest || id > device.channels.size()) {
    throw ServiceFailure(404, ErrorCode::unknown_destination,
                         "there is no such channel; ask TransducerDiscovery");
  }
  return id;
}

void discover_tims(const Target& /*target*/, const Moment& moment, Reply& reply) {
  std::vector<std::string> ids;
  for (const Configuration::Device& device : moment.configuration->devices) {
    ids.push_back(std::to_string(device.tim_id));
  }
  reply.values.emplace_back("timIds", text::join(ids, ","));
}

void discover_channels(const Target& target, const Moment& moment, Reply& reply) {
  std::vector<std::string> ids;
  std::vector<std::string> names;
  for (const teds::Channel& channel : tim_of(target, moment, reply).installed->device.channels) {
    ids.push_back(std::to_string(ids.size() + 1));
    names.push_back(text::csv_cell(channel.name));
  }
  reply.values.emplace_back("channelIds", text::join(ids, ","));
  reply.values.emplace_back("names", text::join(names, ","));
}

void read_data(const Target& target, const Moment& moment, Reply& reply) {
  const Configuration::Device& tim = tim_of(target, moment, reply);
  const ChannelId id = tim.first + channel_of(target, tim.installed->device, 1, reply) - 1;
  const Offer& offer = moment.configuration->roles.offers()[id];
  const auto& [value, status] = moment.values[id];
  if (!offer.is_needed) {
    throw ServiceFailure(409, ErrorCode::illegal_mode,
                         "the channel is not read; give the rig an Input for its role");
  }
  // A reply has no field for a status, so only a good value may go out.
  if (status != Status::good) {
    throw ServiceFailure(503,
                         status == Status::stale ? ErrorCode::time_out : ErrorCode::network_failure,
                         fmt::format("the channel is {}", to_string(status)));
  }
  const Affine to_si{offer.channel->unit.scale, offer.channel->unit.offset};
  reply.values.emplace_back("transducerData", fmt::format("{:.15g}", to_si(value)));
  reply.values.emplace_back("time",
                            text::iso_time(moment.readings[id].time.value_or(moment.report.time)));
}

dot0::Teds teds_of(const Target& target, const Moment& moment, Reply& reply) {
  const teds::Device& device = tim_of(target, moment, reply).installed->device;
  const unsigned channel = channel_of(target, device, 0, reply);
  const unsigned type = required(target, "TEDSType");
  reply.values.emplace_back("TEDSType", std::to_string(type));
  std::vector<std::string> unsaid;
  unsigned owner = 0;
  for (dot0::Teds& one : dot0::from_device(device, "", dot0::Edition::of_2007, unsaid)) {
    owner += one.code == dot0::channel_class ? 1 : 0;
    const bool is_known = owner == 0 || !device.channels[owner - 1].is_pending;
    if (one.code == type && is_known && (owner == channel || type == dot0::meta_class)) {
      return std::move(one);
    }
  }
  throw ServiceFailure(404, ErrorCode::teds_error,
                       "it has no such TEDS; the TIM has the types 1 and 12, and a channel 3, 12 "
                       "and with a calibration 5");
}

void read_teds(const Target& target, const Moment& moment, Reply& reply) {
  reply.fields = dot0::fields({teds_of(target, moment, reply)});
}

void read_raw_teds(const Target& target, const Moment& moment, Reply& reply) {
  const teds::Bytes bytes = dot0::write_binary(teds_of(target, moment, reply));
  reply.values.emplace_back("teds", to_base64(std::string(bytes.begin(), bytes.end())));
}

struct Operation {
  const char* path;
  const char* root;
  void (*answer)(const Target&, const Moment&, Reply&);
};

constexpr std::array operations{
    Operation{"/1451/Discovery/TIMDiscovery", "TIMDiscovery", discover_tims},
    Operation{"/1451/Discovery/TransducerDiscovery", "TransducerDiscovery", discover_channels},
    Operation{"/1451/TransducerAccess/ReadData", "ReadData", read_data},
    Operation{"/1451/TEDSManager/ReadTeds", "ReadTEDS", read_teds},
    Operation{"/1451/TEDSManager/ReadRawTeds", "ReadRawTEDS", read_raw_teds}};

std::string value_of(const teds::Field& field) {
  if (const auto* number = std::get_if<double>(&field.value)) {
    return text::csv_cell(*number);
  }
  const auto* words = std::get_if<std::string>(&field.value);
  return words != nullptr ? *words : "";
}

std::string safe(const std::string& text) {
  return text::escape(text::printable(text::decode(text)));
}

Response as_xml(const Reply& reply, const char* root) {
  std::string body = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<{}HTTPResponse xmlns=\"http://grouper.ieee.org/groups/1451/0/1451HTTPAPI\">\n",
      root);
  for (const auto& [name, value] : reply.values) {
    body += fmt::format("  <{0}>{1}</{0}>\n", name, safe(value));
  }
  for (const teds::Field& field : reply.fields) {
    body += fmt::format("  <field name=\"{}\" unit=\"{}\">{}</field>\n", safe(field.name),
                        safe(field.unit), safe(value_of(field)));
  }
  return {reply.status, "application/xml", body + fmt::format("</{}HTTPResponse>\n", root)};
}

std::string as_text(const Reply& reply) {
  std::string body;
  for (const auto& [name, value] : reply.values) {
    body += text::printable(fmt::format("{}={}", name, value)) + "\n";
  }
  for (const teds::Field& field : reply.fields) {
    body += text::printable(fmt::format("{}={}", field.name, value_of(field))) + "\n";
  }
  return body;
}

}  // namespace

std::vector<std::string> dot0_paths() {
  std::vector<std::string> paths(operations.size());
  std::ranges::transform(operations, paths.begin(), &Operation::path);
  return paths;
}

Response answer_dot0(const Target& target, const Moment& moment) {
  // Implementations differ in letter case, and some add ".htm".
  const std::string path = text::lower("/" + text::join(target.segments, "/"));
  const auto* operation = std::ranges::find_if(operations, [&](const Operation& one) {
    return path == text::lower(one.path) || path == text::lower(one.path) + ".htm";
  });
  if (operation == operations.end()) {
    throw Failure(404, "there is no such service; there are " + text::list(dot0_paths()));
  }
  const std::string format = text::lower(target.one("responseFormat").value_or("xml"));
  if (format != "xml" && format != "text" && format != "html") {
    throw Failure(400, "that responseFormat is unknown; give xml, text or html");
  }
  Reply reply;
  try {
    operation->answer(target, moment, reply);
  } catch (const Failure& failure) {
    const auto* own = dynamic_cast<const ServiceFailure*>(&failure);
    reply.status = failure.status;
    reply.code = own != nullptr ? own->code : ErrorCode::unknown_message;
    reply.values.emplace_back("message", failure.what());
  }
  reply.values.emplace(reply.values.begin(), "errorCode",
                       std::to_string(static_cast<int>(reply.code)));
  if (format == "text") {
    return {reply.status, "text/plain; charset=utf-8", as_text(reply)};
  }
  if (format == "html") {
    return {reply.status, "text/html; charset=utf-8",
            fmt::format("<!DOCTYPE html>\n<title>{}</title>\n<pre>{}</pre>\n", operation->root,
                        text::escape(as_text(reply)))};
  }
  return as_xml(reply, operation->root);
}

}  // namespace leafwise::ncap::http
