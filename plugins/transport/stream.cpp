#include "transport/stream.hpp"

#include <fcntl.h>
#include <linux/usb/tmc.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <array>
#include <boost/asio/connect.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/serial_port.hpp>
#include <boost/asio/write.hpp>

#include "common/text/descriptor.hpp"

namespace leafwise::transport {
namespace {

namespace asio = boost::asio;
using ErrorCode = boost::system::error_code;
using Tcp = asio::ip::tcp;

void check(const ErrorCode& error) {
  if (error == asio::error::eof) {
    throw std::system_error(std::make_error_code(std::errc::connection_reset));
  }
  if (error) {
    throw std::system_error(error);
  }
}

template <class Handle>
class AsioStream : public Stream {
 public:
  void write(std::string_view bytes, Clock::time_point deadline) final {
    await(deadline, [&](auto done) { asio::async_write(handle, asio::buffer(bytes), done); });
  }

  std::string read_some(Clock::time_point deadline) final {
    std::size_t count = 0;
    await(deadline, [&](auto done) {
      handle.async_read_some(asio::buffer(buffer_), [&, done](ErrorCode error, std::size_t size) {
        count = size;
        done(error, size);
      });
    });
    return {buffer_.data(), count};
  }

  bool drain() final {
    pollfd wanted{handle.native_handle(), POLLIN, 0};
    bool was_quiet = true;
    // A device that never stops talking must not hold the reader here.
    for (int i = 0; i < 16 && poll(&wanted, 1, 0) > 0; ++i) {
      const ssize_t size = read(wanted.fd, buffer_.data(), buffer_.size());
      was_quiet = was_quiet && size == 1 && buffer_[0] == '\n';
    }
    return was_quiet;
  }

  /// `start` begins one operation, and takes its handler.
  template <class Start>
  void await(Clock::time_point deadline, const Start& start) {
    std::optional<ErrorCode> outcome;
    start([&outcome](ErrorCode error, const auto&) { outcome = error; });
    context_.restart();
    context_.run_until(deadline);
    if (!outcome) {
      ErrorCode ignored;
      std::ignore = handle.close(ignored);
      context_.restart();
      context_.run();
      throw std::system_error(std::make_error_code(std::errc::timed_out));
    }
    check(*outcome);
  }

 private:
  asio::io_context context_{1};
  std::array<char, 4096> buffer_{};

 public:
  Handle handle{context_};
};

std::unique_ptr<Stream> open_tcp(const Endpoint& endpoint) {
  auto stream = std::make_unique<AsioStream<Tcp::socket>>();
  const auto found = Tcp::resolver(stream->handle.get_executor())
                         .resolve(endpoint.host, endpoint.port, Tcp::resolver::numeric_service);
  stream->await(endpoint.deadline(),
                [&](auto done) { asio::async_connect(stream->handle, found, done); });
  stream->handle.set_option(Tcp::no_delay(true));
  return stream;
}

std::unique_ptr<Stream> open_serial(const Endpoint& endpoint) {
  using Port = asio::serial_port;
  auto stream = std::make_unique<AsioStream<Port>>();
  Port& port = stream->handle;
  port.open(endpoint.path);
  const auto parity = endpoint.parity == 'E' ? Port::parity::even : Port::parity::odd;
  port.set_option(Port::baud_rate(static_cast<unsigned>(endpoint.baud)));
  port.set_option(Port::character_size(static_cast<unsigned>(endpoint.data_bits)));
  port.set_option(Port::parity(endpoint.parity == 'N' ? Port::parity::none : parity));
  port.set_option(
      Port::stop_bits(endpoint.stop_bits == 2 ? Port::stop_bits::two : Port::stop_bits::one));
  port.set_option(Port::flow_control(endpoint.has_handshake ? Port::flow_control::hardware
                                                            : Port::flow_control::none));
  return stream;
}

/// The kernel's driver cannot be polled. A read asks the instrument for a message, and blocks.
class UsbtmcStream final : public Stream {
 public:
  explicit UsbtmcStream(const std::string& path)
      : file_(static_cast<int>(checked(open(path.c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC)))) {
    ioctl(file_.get(), USBTMC_IOCTL_CLEAR);
  }

  void write(std::string_view bytes, Clock::time_point deadline) override {
    while (!bytes.empty()) {
      set_timeout(deadline);
      bytes.remove_prefix(checked(::write(file_.get(), bytes.data(), bytes.size())));
    }
  }

  std::string read_some(Clock::time_point deadline) override {
    std::string bytes;
    while (bytes.empty()) {
      set_timeout(deadline);
      bytes.resize(4096);
      bytes.resize(checked(read(file_.get(), bytes.data(), bytes.size())));
    }
    return bytes;
  }

  bool drain() override { return true; }

 private:
  static std::size_t checked(ssize_t result) {
    if (result < 0) {
      throw std::system_error(errno, std::generic_category());
    }
    return static_cast<std::size_t>(result);
  }

  void set_timeout(Clock::time_point deadline) const {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now()).count();
    if (left <= 0) {
      throw std::system_error(std::make_error_code(std::errc::timed_out));
    }
    // The driver takes no less than 100 ms.
    auto milliseconds = std::max<std::uint32_t>(100, static_cast<std::uint32_t>(left));
    ioctl(file_.get(), USBTMC_IOCTL_SET_TIMEOUT, &milliseconds);
  }

  Descriptor file_;
};

}  // namespace

std::unique_ptr<Stream> open_stream(const Endpoint& endpoint) {
  const auto is_usbtmc = [](const std::filesystem::path& path) {
    return path.filename().string().starts_with("usbtmc");
  };
  try {
    if (endpoint.path.empty()) {
      return open_tcp(endpoint);
    }
    return is_usbtmc(endpoint.path) || is_usbtmc(endpoint.identity())
               ? std::make_unique<UsbtmcStream>(endpoint.path)
               : open_serial(endpoint);
  } catch (const boost::system::system_error& error) {
    throw std::system_error(error.code());
  }
}

}  // namespace leafwise::transport
