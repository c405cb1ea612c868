#include "common/text/draft.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <cerrno>
#include <system_error>

#include "common/text/refusal.hpp"

namespace leafwise::text {
namespace {

void require_written(bool is_done) {
  if (!is_done) {
    refuse("cannot write the file ({}); check that its folder exists and has room",
           std::generic_category().message(errno));
  }
}

}  // namespace

Descriptor scratch_file() {
  std::error_code ignored;
  std::string path = std::filesystem::temp_directory_path(ignored) / "leafwise-XXXXXX";
  Descriptor file(mkostemp(path.data(), O_CLOEXEC));
  if (file.get() < 0) {
    refuse("cannot make a temporary file ({}); set TMPDIR to a folder with room",
           std::generic_category().message(errno));
  }
  unlink(path.c_str());
  return file;
}

Draft::Draft(const std::filesystem::path& path) {
  struct stat old {};
  const bool exists = stat(path.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) {
    refuse("this is not an ordinary file; give another name");
  }
  target_ = exists ? std::filesystem::canonical(path) : std::filesystem::absolute(path);
  hidden_ = target_.parent_path() / fmt::format(".{}.{}", target_.filename().string(), getpid());
  constexpr mode_t for_all = 0666;
  if (access("/proc/self/fd", X_OK) == 0) {
    file_ =
        Descriptor(open(target_.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, for_all));
  }
  if (file_.get() < 0) {
    file_ = Descriptor(open(hidden_.c_str(), O_CREAT | O_TRUNC | O_WRONLY | O_CLOEXEC, for_all));
    is_named_ = true;
  }
  require_written(file_.get() >= 0);
  if (exists && file_.get() >= 0) {
    fchmod(file_.get(), old.st_mode & ALLPERMS);
  }
}

Draft::~Draft() {
  if (is_named_) {
    unlink(hidden_.c_str());
  }
}

void Draft::commit() {
  if (!is_named_) {
    unlink(hidden_.c_str());
    require_written(linkat(AT_FDCWD, fmt::format("/proc/self/fd/{}", file_.get()).c_str(), AT_FDCWD,
                           hidden_.c_str(), AT_SYMLINK_FOLLOW) == 0);
    is_named_ = true;
  }
  // A network file system tells of a full disk only when the file is closed.
  const int copy = dup(file_.get());
  require_written(copy >= 0 && close(copy) == 0 && rename(hidden_.c_str(), target_.c_str()) == 0);
  is_named_ = false;
}

void write_all(int file, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(file, bytes.data(), bytes.size());
    require_written(count >= 0 || errno == EINTR);
    bytes.remove_prefix(count > 0 ? static_cast<std::size_t>(count) : 0);
  }
}

}  // namespace leafwise::text
