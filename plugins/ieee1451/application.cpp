#include "ieee1451/application.hpp"

#include <random>

#include "common/text/refusal.hpp"
#include "dot0/octets.hpp"

namespace leafwise::ieee1451 {
namespace {

using dot16::Form;
using dot16::Message;

std::string topic_in(const sdk::DeviceConfig& config, const char* setting,
                     const std::string& usual) {
  if (!config.has(setting)) {
    return usual;
  }
  const std::string place = config.text(setting);
  if (!mqtt::is_topic(place)) {
    config.refuse(setting, "give a location and a name, such as lab/ncap0, without + or #");
  }
  return place.starts_with("_1451.1.6/") ? place : dot16::command_topic(Form::binary, place);
}

/// Some NCAPs reply with an application id of their own, so that says nothing. Another
/// application's reply to the same question is as good as one's own.
bool answers(const Message& reply, const Message& command) {
  const bool is_about_it = reply.kind == dot16::Kind::reply && reply.service == command.service &&
                           (command.ncap.empty() || reply.ncap == command.ncap) &&
                           reply.tim == command.tim && reply.channel == command.channel;
  if (!is_about_it || command.service != dot16::Service::read_teds) {
    return is_about_it;
  }
  // It does not say which TEDS it answers for.
  return reply.error != 0 || reply.teds.empty()
             ? reply.app == command.app
             : dot0::Frame::of(reply.teds, static_cast<dot0::TedsClass>(command.access_code))
                   .has_value();
}

}  // namespace

Application::Application(const sdk::DeviceConfig& config)
    : broker_(broker::read_broker(config)),
      timeout_(broker::read_duration(config, "timeout", 2)),
      command_topic_(topic_in(config, "topic", "")),
      reply_topic_(topic_in(config, "replyTopic", command_topic_)) {
  for (std::random_device random; id_.size() < dot16::uuid_size;) {
    id_ += static_cast<char>(random());
  }
}

std::optional<Message> Application::ask(Message command) {
  command.app = id_;
  command.timeout = std::min<Clock::duration>(timeout_, std::chrono::hours(1));
  std::unique_lock lock(mutex_);
  if (!client_) {
    client_ = std::make_unique<mqtt::Client>(broker_, static_cast<mqtt::Listener&>(*this));
  }
  command_ = std::move(command);
  is_sent_ = false;
  reply_.reset();
  client_->wake();
  changed_.wait_for(lock, timeout_, [&] { return reply_ || !fault_.empty(); });
  command_.reset();
  if (!fault_.empty()) {
    throw std::runtime_error(fault_);
  }
  return reply_;
}

std::uint64_t Application::dropped() {
  const std::scoped_lock lock(mutex_);
  return dropped_;
}

void Application::on_connect(mqtt::Link& link) {
  link.subscribe(reply_topic_);
  const std::scoped_lock lock(mutex_);
  fault_.clear();
}

void Application::on_loss(const std::string& fault) {
  const std::scoped_lock lock(mutex_);
  fault_ = fault;
  changed_.notify_all();
}

void Application::on_turn(mqtt::Link& link) {
  const std::scoped_lock lock(mutex_);
  if (command_ && !std::exchange(is_sent_, true)) {
    link.send({command_topic_, dot16::encode(*command_, Form::binary)});
  }
}

void Application::on_message(mqtt::Link& /*link*/, const mqtt::Message& message) {
  const std::scoped_lock lock(mutex_);
  try {
    Message reply = dot16::decode(message.payload, Form::binary);
    if (command_ && is_sent_ && !message.is_retained && answers(reply, *command_)) {
      reply_ = std::move(reply);
      changed_.notify_all();
    }
  } catch (const Refusal&) {
    ++dropped_;
  }
}

}  // namespace leafwise::ieee1451
