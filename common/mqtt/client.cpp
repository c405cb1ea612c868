#include "common/mqtt/client.hpp"

#include <fmt/core.h>
#include <mosquitto.h>
#include <mqtt_protocol.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <memory>
#include <mutex>

#include "common/text/time.hpp"
#include "common/text/words.hpp"

namespace leafwise::mqtt {
namespace {

using namespace std::chrono_literals;

/// A broker takes a client for gone after one and a half times as long.
constexpr int keep_alive_seconds = 10;
constexpr auto time_to_connect = 10s;
constexpr auto shortest_pause = 100ms;
constexpr auto longest_pause = 2000ms;
constexpr int first_failure_code = 0x80;

std::string plainly(const char* sentence) {
  const std::string text = sentence;
  return text.ends_with('.') ? text.substr(0, text.size() - 1) : text;
}

}  // namespace

/// It has a handle of its own, as libmosquitto would send an old one's messages again unasked.
class Client::Attempt final : public Link {
 public:
  explicit Attempt(Client& client)
      : client_(client), handle_(mosquitto_new(nullptr, true, this), mosquitto_destroy) {}

  /// Until the connection ends. Gives the reason.
  std::string run(bool blocks) {
    int code = set_up();
    if (code == MOSQ_ERR_SUCCESS) {
      const auto connect = blocks ? mosquitto_connect : mosquitto_connect_async;
      code =
          connect(handle(), client_.broker_.host.c_str(), client_.broker_.port, keep_alive_seconds);
    }
    const auto deadline = Clock::now() + time_to_connect;
    while (code == MOSQ_ERR_SUCCESS && fault_.empty() && !client_.is_stopping_) {
      code = take_turn();
      if (!is_connected_ && Clock::now() > deadline) {
        fault_ = "it does not answer";
      }
    }
    if (code == MOSQ_ERR_SUCCESS && is_connected_) {
      leave();
    }
    if (!fault_.empty() || code == MOSQ_ERR_SUCCESS) {
      return fault_;
    }
    is_turned_down_ = !is_connected_ && code == MOSQ_ERR_ERRNO && errno == ECONNREFUSED;
    return tls_fault_.empty()
               ? plainly(mosquitto_strerror(code))
               : tls_fault_ + "; check its certificate and name, and whether it has TLS";
  }

  /// Nothing listens at the first address of the broker's name.
  [[nodiscard]] bool was_turned_down() const { return is_turned_down_; }

  void subscribe(const std::string& topic) override {
    mosquitto_subscribe(handle(), nullptr, topic.c_str(), 0);
  }
  void unsubscribe(const std::string& topic) override {
    mosquitto_unsubscribe(handle(), nullptr, topic.c_str());
  }
  void send(const Message& message) override { publish(message, 0, nullptr); }

  void deliver(const Message& message, Token token) override {
    int id = 0;
    const int code = publish(message, 1, &id);
    if (code == MOSQ_ERR_SUCCESS) {
      tokens_[id] = token;
    } else if (code == MOSQ_ERR_OVERSIZE_PACKET || code == MOSQ_ERR_PAYLOAD_SIZE ||
               code == MOSQ_ERR_INVAL || code == MOSQ_ERR_QOS_NOT_SUPPORTED) {
      report_answer(token, plainly(mosquitto_strerror(code)));
    } else {
      fault_ = plainly(mosquitto_strerror(code));
    }
  }

  void mark(Token token) override {
    int id = 0;
    if (mosquitto_unsubscribe(handle(), &id, "leafwise/mark") == MOSQ_ERR_SUCCESS) {
      tokens_[id] = token;
    }
  }

 private:
  [[nodiscard]] mosquitto* handle() const { return handle_.get(); }
  static Attempt& of(void* self) { return *static_cast<Attempt*>(self); }

  int publish(const Message& message, int quality, int* id) {
    return mosquitto_publish(handle(), id, message.topic.c_str(),
                             static_cast<int>(message.payload.size()), message.payload.data(),
                             quality, message.is_retained);
  }

  int set_up() {
    const Broker& broker = client_.broker_;
    if (!handle_) {
      return MOSQ_ERR_NOMEM;
    }
    listen();
    mosquitto_int_option(handle(), MOSQ_OPT_PROTOCOL_VERSION,
                         client_.speaks_version_5_ ? MQTT_PROTOCOL_V5 : MQTT_PROTOCOL_V311);
    mosquitto_int_option(handle(), MOSQ_OPT_TCP_NODELAY, 1);
    int code = MOSQ_ERR_SUCCESS;
    if (broker.has_tls) {
      code = broker.ca_file.empty() ? mosquitto_int_option(handle(), MOSQ_OPT_TLS_USE_OS_CERTS, 1)
                                    : mosquitto_tls_set(handle(), broker.ca_file.c_str(), nullptr,
                                                        nullptr, nullptr, nullptr);
    }
    if (code == MOSQ_ERR_SUCCESS && !broker.user.empty()) {
      code = mosquitto_username_pw_set(handle(), broker.user.c_str(),
                                       broker.password.empty() ? nullptr : broker.password.c_str());
    }
    if (const auto& will = client_.will_; code == MOSQ_ERR_SUCCESS && will) {
      code =
          mosquitto_will_set(handle(), will->topic.c_str(), static_cast<int>(will->payload.size()),
                             will->payload.data(), 1, will->is_retained);
    }
    return code;
  }

  void listen() {
    mosquitto_connect_callback_set(
        handle(), [](mosquitto*, void* self, int code) { of(self).greeted(code); });
    mosquitto_message_callback_set(
        handle(), [](mosquitto*, void* self, const mosquitto_message* got) {
          const std::string_view payload(static_cast<const char*>(got->payload),
                                         static_cast<std::size_t>(got->payloadlen));
          of(self).arrived({got->topic, std::string(payload), got->retain});
        });
    mosquitto_publish_v5_callback_set(
        handle(), [](mosquitto*, void* self, int id, int code, const mosquitto_property*) {
          of(self).answered(id, code >= first_failure_code ? mosquitto_reason_string(code) : "");
        });
    mosquitto_unsubscribe_callback_set(
        handle(), [](mosquitto*, void* self, int id) { of(self).answered(id, ""); });
    mosquitto_log_callback_set(handle(), [](mosquitto*, void* self, int level, const char* line) {
      if (level == MOSQ_LOG_ERR && of(self).tls_fault_.empty()) {
        const std::string_view text = line;
        of(self).tls_fault_ = text::trim(plainly(line + text.rfind(':') + 1));
      }
    });
  }

  void greeted(int code) {
    if (code == MQTT_RC_SUCCESS) {
      is_connected_ = true;
      news_.emplace_back([this] { client_.listener_.on_connect(*this); });
      return;
    }
    const bool is_version =
        code == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION || code == CONNACK_REFUSED_PROTOCOL_VERSION;
    client_.speaks_version_5_ = client_.speaks_version_5_ != is_version;
    fault_ = fmt::format("{}; check the user and the password",
                         plainly(code >= first_failure_code ? mosquitto_reason_string(code)
                                                            : mosquitto_connack_string(code)));
  }

  void answered(int id, const std::string& refusal) {
    if (const auto entry = tokens_.extract(id)) {
      report_answer(entry.mapped(), refusal);
    }
  }

  void report_answer(Token token, std::string refusal) {
    news_.emplace_back(
        [this, token, words = std::move(refusal)] { client_.listener_.on_answer(token, words); });
  }

  void arrived(Message message) {
    news_.emplace_back(
        [this, got = std::move(message)] { client_.listener_.on_message(*this, got); });
  }

  void tell_news() {
    while (!news_.empty()) {
      for (const auto& tell : std::exchange(news_, {})) {
        tell();
      }
    }
  }

  int take_turn() {
    const short wanted = mosquitto_want_write(handle()) ? POLLIN | POLLOUT : POLLIN;
    std::array<pollfd, 2> events{
        {{mosquitto_socket(handle()), wanted, 0}, {client_.alarm_.get(), POLLIN, 0}}};
    poll(events.data(), events.size(), 500);
    if (eventfd_t count = 0; events[1].revents != 0) {
      eventfd_read(client_.alarm_.get(), &count);
    }
    // During a handshake, libmosquitto takes a socket that has failed for one that is not ready.
    const bool has_failed = !is_connected_ && (events[0].revents & (POLLERR | POLLHUP)) != 0;
    int code = events[0].revents != 0 ? mosquitto_loop_read(handle(), 1) : MOSQ_ERR_SUCCESS;
    const int cause = errno;
    tell_news();
    errno = cause;
    if (code == MOSQ_ERR_SUCCESS && has_failed) {
      errno = ECONNREFUSED;
      return MOSQ_ERR_ERRNO;
    }
    if (code == MOSQ_ERR_SUCCESS && is_connected_) {
      // Mosquitto holds its next packet until the last is acknowledged, which would else take 40
      // ms.
      const int yes = 1;
      setsockopt(events[0].fd, IPPROTO_TCP, TCP_QUICKACK, &yes, sizeof yes);
      client_.listener_.on_turn(*this);
      tell_news();
    }
    if (code == MOSQ_ERR_SUCCESS && mosquitto_want_write(handle())) {
      code = mosquitto_loop_write(handle(), 1);
    }
    return code == MOSQ_ERR_SUCCESS ? mosquitto_loop_misc(handle()) : code;
  }

  void leave() {
    client_.listener_.on_leave(*this);
    if (!client_.will_) {
      mosquitto_disconnect(handle());
    } else if (client_.speaks_version_5_) {
      mosquitto_disconnect_v5(handle(), MQTT_RC_DISCONNECT_WITH_WILL_MSG, nullptr);
    }
  }

  Client& client_;
  std::map<int, Token> tokens_;
  /// For the listener, which must not take its locks under those of libmosquitto's callbacks.
  std::vector<std::function<void()>> news_;
  std::string fault_;
  std::string tls_fault_;
  bool is_connected_ = false;
  bool is_turned_down_ = false;
  std::unique_ptr<mosquitto, void (*)(mosquitto*)> handle_;
};

Client::Client(Broker broker, Listener& listener, std::optional<Message> will)
    : broker_(std::move(broker)),
      listener_(listener),
      will_(std::move(will)),
      alarm_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
  static std::once_flag once;
  std::call_once(once, mosquitto_lib_init);
  thread_ = std::thread([this] { run(); });
}

Client::~Client() {
  is_stopping_ = true;
  wake();
  thread_.join();
}

void Client::wake() const {
  eventfd_write(alarm_.get(), 1);
}

void Client::run() {
  // Only a call that blocks goes on to a name's further addresses, but it cannot be interrupted. So
  // it is made only where the first has said no at once.
  bool blocks = false;
  for (auto pause = shortest_pause; !is_stopping_;) {
    const auto begun = Clock::now();
    Attempt attempt(*this);
    const std::string fault = attempt.run(blocks);
    blocks = !blocks && attempt.was_turned_down();
    if (blocks || is_stopping_) {
      continue;
    }
    listener_.on_loss(
        fmt::format("there is no connection to the broker {}: {}", to_string(broker_), fault));
    pause =
        Clock::now() - begun > longest_pause ? shortest_pause : std::min(2 * pause, longest_pause);
    for (const auto end = Clock::now() + pause; Clock::now() < end && !is_stopping_;) {
      std::this_thread::sleep_for(20ms);
    }
  }
}

}  // namespace leafwise::mqtt
