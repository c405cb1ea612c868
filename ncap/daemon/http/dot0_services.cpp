#include "ncap/daemon/http/dot0_services.hpp"

#include <algorithm>
#include <array>

#include "common/text/csv.hpp"
#include "common/text/encoding.hpp"
#include "common/text/words.hpp"
#include "ncap/daemon/sampling/tim.hpp"
#include "teds/dot0/binary.hpp"
#include "teds/dot0/fields.hpp"

namespace leafwise::ncap::http {
namespace {

namespace dot0 = teds::dot0;

constexpr unsigned largest_id = 0xFFFF;

struct Reply {
  unsigned status = 200;
  ErrorCode code = ErrorCode::none;
  Pairs values;
  std::vector<teds::Field> fields;
};

unsigned status_of(ErrorCode code) {
  if (code == ErrorCode::illegal_mode) {
    return 409;
  }
  return code == ErrorCode::time_out || code == ErrorCode::network_failure ? 503 : 404;
}

/// The reply repeats it.
unsigned required(const Target& target, const char* name, Reply& reply) {
  const auto value = target.number(name, largest_id);
  if (!value) {
    throw Failure(400, fmt::format("the parameter {} is absent; give it", name));
  }
  reply.values.emplace_back(name, std::to_string(*value));
  return *value;
}

const Configuration::Device& tim_of(const Target& target, const PublishedSample& sample,
                                    Reply& reply) {
  const unsigned id = required(target, "timId", reply);
  const auto& devices = sample.configuration->devices;
  const auto found = std::ranges::find(devices, id, &Configuration::Device::tim_id);
  if (found == devices.end()) {
    throw ServiceError(ErrorCode::unknown_destination, "there is no such TIM; ask TIMDiscovery");
  }
  return *found;
}

void discover_tims(const Target& /*target*/, const PublishedSample& sample, Reply& reply) {
  const auto id_of = [](const Configuration::Device& tim) { return std::to_string(tim.tim_id); };
  const auto ids = transformed(sample.configuration->devices, id_of);
  reply.values.emplace_back("timIds", text::join(ids, ","));
}

void discover_channels(const Target& target, const PublishedSample& sample, Reply& reply) {
  std::vector<std::string> ids;
  std::vector<std::string> names;
  for (const teds::Channel& channel : tim_of(target, sample, reply).version->device->channels) {
    ids.push_back(std::to_string(ids.size() + 1));
    names.push_back(text::csv_cell(channel.name));
  }
  reply.values.emplace_back("channelIds", text::join(ids, ","));
  reply.values.emplace_back("names", text::join(names, ","));
}

void read_transducer(const Target& target, const PublishedSample& sample, Reply& reply) {
  const Configuration::Device& tim = tim_of(target, sample, reply);
  const auto [value, time] = read_data(sample, tim, required(target, "channelId", reply));
  reply.values.emplace_back("transducerData", value);
  reply.values.emplace_back("time", text::iso_time(time));
}

dot0::Teds teds_asked_for(const Target& target, const PublishedSample& sample, Reply& reply) {
  const DeviceVersion& device = *tim_of(target, sample, reply).version;
  const unsigned channel = required(target, "channelId", reply);
  return teds_of(as_tim_of(sample.report.rig, device), channel, required(target, "TEDSType", reply),
                 dot0::Edition::of_2007);
}

void read_teds(const Target& target, const PublishedSample& sample, Reply& reply) {
  reply.fields = dot0::fields({teds_asked_for(target, sample, reply)});
}

void read_raw_teds(const Target& target, const PublishedSample& sample, Reply& reply) {
  const teds::Bytes bytes = dot0::write_binary(teds_asked_for(target, sample, reply));
  reply.values.emplace_back("teds", to_base64(std::string(bytes.begin(), bytes.end())));
}

struct Operation {
  const char* path;
  const char* root;
  void (*answer)(const Target&, const PublishedSample&, Reply&);
};

constexpr std::array operations{
    Operation{"/1451/Discovery/TIMDiscovery", "TIMDiscovery", discover_tims},
    Operation{"/1451/Discovery/TransducerDiscovery", "TransducerDiscovery", discover_channels},
    Operation{"/1451/TransducerAccess/ReadData", "ReadData", read_transducer},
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
  return transformed(operations, [](const Operation& one) { return std::string(one.path); });
}

Response answer_dot0(const Target& target, const PublishedSample& sample) {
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
    operation->answer(target, sample, reply);
  } catch (const Failure& failure) {
    reply.status = failure.status;
    reply.code = ErrorCode::unknown_message;
    reply.values.emplace_back("message", failure.what());
  } catch (const ServiceError& error) {
    reply.status = status_of(error.code);
    reply.code = error.code;
    reply.values.emplace_back("message", error.what());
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
