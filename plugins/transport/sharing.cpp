#include "transport/sharing.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <thread>

#include "fault.hpp"

namespace leafwise::transport {

FileLock::FileLock(const Endpoint& endpoint) {
  if (endpoint.path.empty()) {
    return;
  }
  std::error_code absent;
  // A slip in the address must not write commands into a document or onto a disk.
  if (!std::filesystem::is_character_file(endpoint.path, absent)) {
    fail("{} is {}; check the cable and the address", endpoint.address,
         absent ? "absent" : "no serial port");
  }
  file_ = Descriptor(open(endpoint.path.c_str(), O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  if (file_.get() < 0) {
    fail("cannot open {} ({}); check that you are in its group, such as dialout", endpoint.address,
         std::generic_category().message(errno));
  }
  for (const auto deadline = endpoint.deadline(); flock(file_.get(), LOCK_EX | LOCK_NB) != 0;) {
    if (Clock::now() > deadline) {
      fail("another program holds {}; close it, or raise the timeout", endpoint.address);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

}  // namespace leafwise::transport
