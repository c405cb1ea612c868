#include "sysfs/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <set>
#include <vector>

#include "common/text/descriptor.hpp"
#include "common/text/number.hpp"
#include "fault.hpp"

namespace leafwise::sysfs {

std::optional<std::string> read_text(const fs::path& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
  if (file.get() < 0 && (errno == ENOENT || errno == ENOTDIR)) {
    return std::nullopt;
  }
  // An attribute is at most a page, and comes in one read.
  std::string text(4096, '\0');
  const ssize_t size = file.get() < 0 ? -1 : read(file.get(), text.data(), text.size());
  const int error = errno;
  if (size < 0) {
    fail("cannot read {} ({}); check the sensor and your rights", path.string(),
         std::generic_category().message(error));
  }
  text.resize(static_cast<std::size_t>(size));
  text.erase(text.find_last_not_of(" \r\n") + 1);
  return text;
}

double to_number(const std::string& text, const fs::path& path) {
  const auto value = text::try_number(text, text::DecimalMark::point);
  if (!value) {
    fail("{} holds {}, which is no number; check the driver", path.string(), shown(text));
  }
  return *value;
}

std::optional<double> read_number(const fs::path& path) {
  const auto text = read_text(path);
  return text ? std::optional(to_number(*text, path)) : std::nullopt;
}

fs::path find_device(const fs::path& folder, const std::string& wanted) {
  std::error_code absent;
  std::vector<fs::path> found;
  std::string present;
  for (const fs::path& device :
       std::set<fs::path>(fs::directory_iterator(folder, absent), fs::directory_iterator())) {
    const auto name = read_text(device / "name");
    if (device.filename() == wanted || name == wanted || read_text(device / "label") == wanted) {
      found.push_back(device);
    }
    present +=
        fmt::format("{}{}", present.empty() ? "" : ", ", shown(name.value_or(device.filename())));
  }
  if (found.empty()) {
    fail("{} has no device {} (it has {}); check the wiring and the driver", folder.string(),
         shown(wanted), present.empty() ? "none" : present);
  }
  if (found.size() > 1) {
    fail("{} and {} are both named {}; give the label or the folder's name of one",
         found[0].string(), found[1].string(), shown(wanted));
  }
  return found.front();
}

}  // namespace leafwise::sysfs
