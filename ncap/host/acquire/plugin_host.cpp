// leafwise-plugin-host, the program in which a plugin runs apart from its host. It loads the image
// that it was handed, and answers the host until that is gone.

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <iostream>
#include <map>
#include <thread>

#include "common/lists.hpp"
#include "common/text/number.hpp"
#include "common/text/refusal.hpp"
#include "framework/host/loaded_device.hpp"
#include "ncap/host/acquire/frames.hpp"
#include "ncap/host/acquire/wire.hpp"

namespace leafwise::ncap {
namespace {

/// Takes along whatever the plugin has started.
[[noreturn]] void end() {
  kill(-getpid(), SIGKILL);
  _exit(0);
}

/// On a thread of its own, since the plugin may hang while the host is killed.
void end_with_host() {
  for (pollfd hang_up{host_socket, POLLRDHUP, 0}; poll(&hang_up, 1, -1) <= 0;) {
  }
  end();
}

template <class Number>
std::vector<Number*> pointers_to(auto& columns) {
  return transformed(columns, [](auto& column) -> Number* { return column.data(); });
}

class BlockView {
 public:
  explicit BlockView(const Block& block)
      : inputs_(pointers_to<const double>(block.inputs)),
        deviations_(pointers_to<const double>(block.deviations)),
        view_{sizeof(view_),       block.rows,     block.readings.data(),
              block.ranges.data(), inputs_.data(), deviations_.data()} {}

  [[nodiscard]] const leafwise_block& get() const { return view_; }

 private:
  std::vector<const double*> inputs_;
  std::vector<const double*> deviations_;
  leafwise_block view_;
};

/// A sensor's components go along with each reading, so that the host never waits for a process
/// that may be busy with its hardware.
class ServedDevice {
 public:
  explicit ServedDevice(std::shared_ptr<host::Device> device) : device_(std::move(device)) {}

  std::string answer(Call call, Unpacker& in) {
    const std::string success;
    switch (call) {
      case Call::add_channel:
        return pack(success, add_channel(in.take<host::ChannelConfig>()));
      case Call::leaves:
        return pack(success, leaves(in.take<std::size_t>()));
      case Call::uncertainty:
        return pack(success, uncertainty(in));
      case Call::evaluate:
        return pack(success, evaluate(in));
      case Call::connect:
        connected_ = in.take<std::vector<std::size_t>>();
        device_->connect(connected_);
        return pack(success);
      case Call::read:
        return pack(success, read(in.take<std::size_t>()));
      default:
        return pack(success, device_->teds());
    }
  }

 private:
  struct Channel {
    host::ChannelKind kind;
    double pinned_range;
    std::vector<host::PluginLeaf> leaves;
  };

  host::ChannelHandle add_channel(const host::ChannelConfig& config) {
    const host::ChannelHandle handle = device_->add_channel(config);
    channels_[handle.index] = {handle.kind, config.range};
    return handle;
  }

  std::vector<host::PluginLeaf> leaves(std::size_t channel) {
    std::vector<host::PluginLeaf> leaves = device_->leaves(channel);
    for (host::PluginLeaf& leaf : leaves) {
      leaf.in_reading = leaf.in_reading || channels_.at(channel).kind == host::ChannelKind::sensor;
    }
    return leaves;
  }

  Column uncertainty(Unpacker& in) {
    const auto channel = in.take<std::size_t>();
    const auto label = in.take<std::string>();
    const auto block = in.take<Block>();
    Column components(block.rows);
    device_->uncertainty(channel, label, BlockView(block).get(), components.data());
    return components;
  }

  /// The sensitivities, if they are asked for, and then the output.
  std::vector<Column> evaluate(Unpacker& in) {
    const auto channel = in.take<std::size_t>();
    const bool differentiates = in.take<bool>();
    const auto block = in.take<Block>();
    std::vector<Column> columns((differentiates ? block.inputs.size() : 0) + 1,
                                Column(block.rows, no_value));
    const auto pointers = pointers_to<double>(columns);
    device_->evaluate(channel, BlockView(block).get(), pointers.back(),
                      differentiates ? pointers.data() : nullptr);
    return columns;
  }

  host::Samples read(std::size_t count) {
    host::Samples samples = device_->read(count);
    if (revision_ != samples.revision) {
      for (const std::size_t index : connected_) {
        channels_.at(index).leaves = device_->leaves(index);
      }
      revision_ = samples.revision;
    }
    for (std::size_t i = 0; i < samples.readings.size(); ++i) {
      host::Reading& reading = samples.readings[i];
      try {
        if (reading.status < Status::overload) {
          add_components(connected_[i % connected_.size()], reading);
        }
      } catch (const host::DeviceError& error) {
        reading.status = Status::invalid;
        reading.reason = error.what();
      }
    }
    return samples;
  }

  void add_components(std::size_t index, host::Reading& reading) const {
    const auto& [kind, pinned_range, leaves] = channels_.at(index);
    const double range = pinned_range > 0 ? pinned_range : reading.range;
    const leafwise_block block{sizeof(block), 1, &reading.value, &range, nullptr, nullptr};
    reading.components.resize(leaves.size(), no_value);
    for (std::size_t i = 0; i < leaves.size(); ++i) {
      const host::PluginLeaf& leaf = leaves[i];
      double& component = reading.components[i];
      if (leaf.range > 0 && !text::same_range(leaf.range, range)) {
        component = 0;
      } else if (!leaf.in_reading) {
        device_->uncertainty(index, leaf.leaf.label, block, &component);
      }
      if (!std::isfinite(component)) {
        throw host::DeviceError("the plugin gives no size for its leaf " + leaf.leaf.label);
      }
    }
  }

  std::shared_ptr<host::Device> device_;
  std::map<std::size_t, Channel> channels_;
  std::vector<std::size_t> connected_;
  std::optional<std::uint64_t> revision_;
};

std::shared_ptr<const host::Library> load(const std::filesystem::path& library) {
  // An exception cannot be caught through the dynamic loader, and a handler takes no arguments.
  static const std::string name = library;
  const auto usual = std::set_terminate([] {
    send_frame(host_socket,
               pack(fmt::format("cannot load {}: {} while it was loaded; tell its author", name,
                                host::cause_of_termination())));
    end();
  });
  auto loaded = std::make_shared<const host::Library>(library, path_of(library_image));
  std::set_terminate(usual);
  return loaded;
}

void answer_requests(const std::shared_ptr<const host::Library>& library) {
  std::map<std::uint64_t, ServedDevice> devices;
  std::string reply = pack(std::string(), library->info());
  for (std::string request; send_frame(host_socket, reply) == Transfer::done &&
                            receive_frame(host_socket, request) == Transfer::done;) {
    Unpacker in(request);
    const auto call = in.take<Call>();
    const auto number = in.take<std::uint64_t>();
    try {
      if (call != Call::create && call != Call::destroy) {
        reply = devices.at(number).answer(call, in);
        continue;
      }
      devices.erase(number);
      if (call == Call::create) {
        devices.emplace(number, host::create_device(library, in.take<host::DeviceConfig>()));
      }
      reply = pack(std::string());
    } catch (const host::DeviceError& error) {
      reply = pack(std::string(error.what()));
    }
  }
}

/// `library` is for messages.
[[noreturn]] void serve_plugin(const std::filesystem::path& library) {
  fcntl(host_socket, F_SETFD, FD_CLOEXEC);
  close(own_program);
  prctl(PR_SET_NAME, ("ncap:" + library.stem().string()).c_str());
  std::thread(end_with_host).detach();
  try {
    answer_requests(load(library));
  } catch (const Refusal& refusal) {
    send_frame(host_socket, pack(std::string(refusal.what())));
  }
  end();
}

}  // namespace
}  // namespace leafwise::ncap

int main(int argc, char** argv) {
  struct stat file {};
  if (argc != 2 || fstat(leafwise::ncap::host_socket, &file) != 0 || !S_ISSOCK(file.st_mode)) {
    std::cerr << "leafwise-plugin-host: only Leafwise starts this program; use ncap\n";
    return 2;
  }
  try {
    leafwise::ncap::serve_plugin(argv[1]);
  } catch (const std::exception& error) {
    std::cerr << "leafwise-plugin-host: " << error.what() << '\n';
    leafwise::ncap::end();
  }
}
