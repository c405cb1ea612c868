#include "common/logs/source.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "common/text/refusal.hpp"

namespace leafwise::logs {

Source::Source(const std::filesystem::path& path)
    : Source(
          path == "-" ? "standard input" : path.string(),
          Descriptor(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC))) {}

Source::Source(std::string name, Descriptor file) : name_(std::move(name)), file_(std::move(file)) {
  struct stat status {};
  if (file_.get() < 0 || fstat(file_.get(), &status) != 0) {
    refuse("{}: cannot open the file ({}); check its path and permissions", name_,
           std::generic_category().message(errno));
  }
  if (S_ISDIR(status.st_mode)) {
    refuse("{}: this is a folder; name a file", name_);
  }
  if (S_ISREG(status.st_mode)) {
    size_ = static_cast<std::size_t>(status.st_size);
    position_ = static_cast<std::size_t>(std::max<off_t>(lseek(file_.get(), 0, SEEK_CUR), 0));
  }
}

Source::Source(const Source& other)
    : name_(other.name_),
      file_(dup(other.file_.get())),
      size_(other.size_),
      position_(other.position_),
      decoder_(other.decoder_) {}

bool Source::starts_with(std::string_view bytes) const {
  std::string start(bytes.size(), '\0');
  return size_ > 0 && pread(file_.get(), start.data(), start.size(), 0) > 0 && start == bytes;
}

bool Source::read(std::string& text, std::size_t most) {
  bytes_.resize(std::max(bytes_.size(), most));
  ssize_t count = 0;
  do {
    count = size_ > 0 ? pread(file_.get(), bytes_.data(), most, static_cast<off_t>(position_))
                      : ::read(file_.get(), bytes_.data(), most);
  } while (count < 0 && errno == EINTR);
  if (count < 0) {
    refuse("{}: cannot read the file ({}); check the disk", name_,
           std::generic_category().message(errno));
  }
  position_ += static_cast<std::size_t>(count);
  about(name_, [&] { decoder_.append({bytes_.data(), static_cast<std::size_t>(count)}, text); });
  return count > 0;
}

}  // namespace leafwise::logs
