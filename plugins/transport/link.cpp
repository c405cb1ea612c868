#include "transport/link.hpp"

#include <thread>

#include "fault.hpp"
#include "transport/sharing.hpp"
#include "transport/stream.hpp"

namespace leafwise::transport {

struct Link::Port {
  explicit Port(Endpoint where) : endpoint(std::move(where)) {}

  Endpoint endpoint;
  std::mutex mutex;
  std::unique_ptr<Stream> stream;
  const Link* last_user = nullptr;
  bool had_fault = false;
};

Link::Link(Endpoint endpoint) : endpoint_(std::move(endpoint)), port_(share<Port>(endpoint_)) {}

Link::~Link() {
  const std::lock_guard lock(port_->mutex);
  if (port_->last_user == this) {
    port_->stream.reset();
  }
}

void Link::take_turn(const std::function<void(bool)>& talk) {
  const std::lock_guard lock(port_->mutex);
  try {
    const FileLock others(endpoint_);
    const bool has_leftovers = unread_.find_first_not_of("\r\n") != std::string::npos;
    if (port_->stream && (has_leftovers || !port_->stream->drain())) {
      port_->stream.reset();
    }
    const bool is_resumed = port_->stream && port_->last_user == this;
    unread_.clear();
    port_->last_user = this;
    if (!port_->stream) {
      open();
    }
    talk(is_resumed);
  } catch (const std::exception&) {
    port_->stream.reset();
    port_->had_fault = true;
    throw;
  }
}

void Link::open() {
  try {
    port_->stream = open_stream(endpoint_);
    port_->stream->drain();
    // A serial line has no new start, so what is still on its way must pass first.
    const bool must_settle = std::exchange(port_->had_fault, false) && !endpoint_.path.empty();
    for (const auto deadline = endpoint_.deadline(); must_settle && Clock::now() < deadline;) {
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
      if (port_->stream->drain()) {
        break;
      }
    }
  } catch (const std::system_error& error) {
    fail("cannot open {} ({}); check the address, and that the device is on", endpoint_.address,
         error.code().message());
  }
}

void Link::send(std::string_view bytes, std::string subject) {
  subject_ = std::move(subject);
  received_.clear();
  deadline_ = endpoint_.deadline();
  try {
    port_->stream->write(bytes, deadline_);
  } catch (const std::system_error& error) {
    explain(error);
  }
}

void Link::fill() {
  constexpr std::size_t longest_reply = 1U << 20U;
  if (received_.size() > longest_reply) {
    fail("{} sends {} beyond the limit of 1 MiB without an end; check the address",
         endpoint_.address, shown(received_));
  }
  try {
    const std::string bytes = port_->stream->read_some(deadline_);
    unread_ += bytes;
    received_ += bytes;
  } catch (const std::system_error& error) {
    explain(error);
  }
}

std::string Link::receive(std::size_t count) {
  while (unread_.size() < count) {
    fill();
  }
  std::string bytes = unread_.substr(0, count);
  unread_.erase(0, count);
  return bytes;
}

std::string Link::receive_line(char terminator) {
  for (;; fill()) {
    unread_.erase(0, unread_.find_first_not_of("\r\n"));
    if (const std::size_t end = unread_.find(terminator); end != std::string::npos) {
      return receive(unread_.find_last_not_of("\r\n", end) + 1);
    }
  }
}

void Link::explain(const std::system_error& error) const {
  const std::string got = received_.empty() ? "" : ", but sent " + shown(received_);
  if (error.code() == std::errc::timed_out) {
    fail(
        "{} did not answer {} within {} s{}; check the request and the port's settings, or raise "
        "the timeout",
        endpoint_.address, subject_, endpoint_.timeout.count(), got);
  }
  fail("{} hung up and did not answer {} ({}){}; check the device and the cable", endpoint_.address,
       subject_, error.code().message(), got);
}

}  // namespace leafwise::transport
