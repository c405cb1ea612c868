#include "ncap/daemon/http/server.hpp"

#include <algorithm>
#include <atomic>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>
#include <list>
#include <sstream>
#include <thread>

#include "common/text/refusal.hpp"

namespace leafwise::ncap::http {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
using asio::ip::tcp;
using beast::error_code;
using namespace std::chrono_literals;

constexpr std::uint32_t longest_header = 8192;
constexpr std::uint64_t longest_body = 8192;
constexpr std::size_t most_connections = 128;
constexpr std::ptrdiff_t most_streams = 32;
static_assert(most_streams < most_connections, "some connection must be able to give way");
/// For a whole request to come in, and for a whole response or event to be taken.
constexpr auto patience = 10s;

std::string head_of(const Response& response, bool keeps_alive) {
  beast::http::response_header<> head;
  head.result(response.status);
  head.set(beast::http::field::content_type, response.content_type);
  if (!response.is_stream) {
    head.set(beast::http::field::content_length, std::to_string(response.body.size()));
  }
  head.set(beast::http::field::connection, keeps_alive ? "keep-alive" : "close");
  head.set(beast::http::field::cache_control, "no-store");
  head.set("X-Content-Type-Options", "nosniff");
  // The chart library writes style attributes.
  head.set("Content-Security-Policy",
           "default-src 'self'; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'");
  for (const auto& [name, value] : response.fields) {
    head.insert(name, value);
  }
  std::ostringstream text;
  text << head;
  return text.str();
}

Response refusal_of(const error_code& error) {
  if (error == beast::http::error::header_limit) {
    return error_response(
        431, fmt::format("the header is beyond the limit of {} bytes", longest_header));
  }
  if (error == beast::http::error::body_limit || error == beast::http::error::buffer_overflow) {
    return error_response(413,
                          fmt::format("the body is beyond the limit of {} bytes", longest_body));
  }
  return error_response(400, fmt::format("the request is not HTTP ({})", error.message()));
}

class Connection;
using Connections = std::list<std::weak_ptr<Connection>>;

/// It lives for as long as one of its operations is under way.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  enum class State { reading, writing, streaming, closed };

  Connection(tcp::socket socket, Service& service, const Connections& all)
      : stream_(std::move(socket)), service_(service), all_(all) {}

  static State state_of(const std::weak_ptr<Connection>& one) {
    const auto connection = one.lock();
    return connection ? connection->state_ : State::closed;
  }

  void read() {
    state_ = State::reading;
    auto& parser = parser_.emplace();
    parser.header_limit(longest_header);
    parser.body_limit(longest_body);
    stream_.expires_after(patience);
    beast::http::async_read(
        stream_, input_, parser,
        [self = shared_from_this(), &parser](error_code error, std::size_t) {
          if (!error) {
            self->answer(parser.get());
          } else if (error.category() == error_code(beast::http::error::bad_method).category() &&
                     error != beast::http::error::end_of_stream) {
            self->respond(refusal_of(error), false, false);
          }
        });
  }

  void respond(const Response& response, bool keeps_alive, bool is_head) {
    state_ = State::writing;
    write(head_of(response, keeps_alive) + (is_head ? "" : response.body),
          keeps_alive ? &Connection::read : &Connection::finish);
  }

  void send_event() {
    if (state_ != State::streaming || is_writing_) {
      return;
    }
    if (const Event event = service_.latest_event(); event.id != last_event_) {
      last_event_ = event.id;
      write(fmt::format("id: {}\ndata: {}\n\n", event.id, *event.data), &Connection::send_event);
    }
  }

  void close() {
    state_ = State::closed;
    stream_.close();
  }

 private:
  void answer(const beast::http::request<beast::http::string_body>& message) {
    using beast::http::field;
    error_code ignored;
    const Request request{std::string(message.method_string()), std::string(message.target()),
                          message.count(field::host) == 1 ? std::string(message[field::host]) : "",
                          std::string(message[field::authorization]),
                          stream_.socket().local_endpoint(ignored).address().to_string()};
    const Response response = service_.answer(request);
    const bool is_head = request.method == "HEAD";
    if (!response.is_stream || is_head) {
      respond(response, message.keep_alive() && !response.is_stream, is_head);
    } else if (std::ranges::count(all_, State::streaming, state_of) >= most_streams) {
      respond(error_response(
                  503, fmt::format("the limit of {} streams is reached; try later", most_streams)),
              false, false);
    } else {
      state_ = State::streaming;
      write(head_of(response, false) + "retry: 1000\n\n", &Connection::send_event);
      stream_.expires_never();
      drain();
    }
  }

  void write(std::string bytes, void (Connection::*then)()) {
    output_ = std::move(bytes);
    is_writing_ = true;
    stream_.expires_after(patience);
    asio::async_write(stream_, asio::buffer(output_),
                      [self = shared_from_this(), then](error_code error, std::size_t) {
                        self->is_writing_ = false;
                        self->output_ = {};
                        if (error) {
                          self->close();
                        } else {
                          ((*self).*then)();
                        }
                      });
  }

  /// Closing with input unread would reset the connection, and the client would lose the response.
  void finish() {
    error_code ignored;
    std::ignore = stream_.socket().shutdown(tcp::socket::shutdown_send, ignored);
    state_ = State::reading;
    stream_.expires_after(2s);
    drain();
  }

  void drain() {
    input_.clear();
    stream_.async_read_some(input_.prepare(longest_body),
                            [self = shared_from_this()](error_code error, std::size_t) {
                              if (error || self->state_ == State::streaming) {
                                self->close();
                              } else {
                                self->drain();
                              }
                            });
  }

  beast::tcp_stream stream_;
  Service& service_;
  const Connections& all_;
  State state_ = State::reading;
  beast::flat_buffer input_{longest_header + longest_body};
  std::optional<beast::http::request_parser<beast::http::string_body>> parser_;
  std::string output_;
  bool is_writing_ = false;
  std::uint64_t last_event_ = 0;
};

}  // namespace

class Server::Listener {
 public:
  explicit Listener(Address& address) {
    try {
      acceptor_ = tcp::acceptor(context_, {asio::ip::make_address(address.host), address.port});
      address.port = acceptor_.local_endpoint().port();
    } catch (const boost::system::system_error& error) {
      if (error.code() == asio::error::address_in_use) {
        refuse(
            "cannot listen on {}, as the port is in use; stop the program that has it, or "
            "choose another with --listen",
            to_string(address));
      }
      refuse("cannot listen on {} ({}); give an address of this machine, and a port above 1023",
             to_string(address), error.code().message());
    }
  }
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;

  ~Listener() { stop(); }

  void stop() {
    context_.stop();
    if (thread_.joinable()) {
      thread_.join();
    }
  }

  void start(std::unique_ptr<Service> service) {
    service_ = std::move(service);
    accept();
    thread_ = std::thread([this] { context_.run(); });
  }

  void announce() {
    if (is_announced_.exchange(true)) {
      return;
    }
    asio::post(context_, [this] {
      is_announced_ = false;
      for (const auto& one : connections_) {
        if (const auto connection = one.lock()) {
          connection->send_event();
        }
      }
    });
  }

 private:
  void accept() {
    acceptor_.async_accept([this](error_code error, tcp::socket socket) {
      if (!error) {
        admit(std::move(socket));
        accept();
        return;
      }
      pause_.expires_after(100ms);
      pause_.async_wait([this](error_code) { accept(); });
    });
  }

  /// At the limit, the oldest that is only waiting gives way, so that slow clients shut nobody out.
  void admit(tcp::socket socket) {
    using State = Connection::State;
    connections_.remove_if(
        [](const auto& one) { return Connection::state_of(one) == State::closed; });
    if (connections_.size() >= most_connections) {
      auto oldest = std::ranges::find(connections_, State::reading, Connection::state_of);
      if (oldest == connections_.end()) {
        oldest = std::ranges::find(connections_, State::writing, Connection::state_of);
      }
      oldest->lock()->close();
    }
    error_code ignored;
    std::ignore = socket.set_option(tcp::no_delay(true), ignored);
    const auto connection =
        std::make_shared<Connection>(std::move(socket), *service_, connections_);
    connections_.push_back(connection);
    connection->read();
  }

  std::unique_ptr<Service> service_;
  Connections connections_;
  asio::io_context context_{1};
  tcp::acceptor acceptor_{context_};
  asio::steady_timer pause_{context_};
  std::atomic<bool> is_announced_ = false;
  std::thread thread_;
};

Server::Server(Address address)
    : address_(std::move(address)), listener_(std::make_unique<Listener>(address_)) {}

Server::~Server() = default;

void Server::start(std::unique_ptr<Service> service) {
  listener_->start(std::move(service));
}

void Server::stop() {
  listener_->stop();
}

void Server::announce() {
  listener_->announce();
}

}  // namespace leafwise::ncap::http
