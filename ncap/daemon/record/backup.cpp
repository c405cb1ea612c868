#include "ncap/daemon/record/backup.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <array>
#include <cstdio>
#include <cstdlib>

#include "common/text/descriptor.hpp"
#include "common/text/refusal.hpp"
#include "ncap/daemon/record/reader.hpp"
#include "ncap/daemon/system.hpp"

namespace leafwise::ncap {
namespace {

namespace fs = std::filesystem;

/// SQLite takes a file with such an ending for a part of the database, and may delete it.
constexpr std::array sqlite_endings{"-wal", "-shm", "-journal"};

bool is_taken(const fs::path& name) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(name, ignored));
}

[[noreturn]] void refuse_taken(const fs::path& copy) {
  refuse("{} is there already, and a backup overwrites nothing; name a new file", copy.string());
}

[[noreturn]] void refuse_unwritable(const fs::path& copy, int error) {
  refuse("cannot write {} ({}); name a file in a folder that can be written and has room",
         copy.string(), std::generic_category().message(error));
}

void check_name(const fs::path& record, const fs::path& copy) {
  if (std::error_code ignored; !copy.has_filename() || fs::is_directory(copy, ignored)) {
    refuse("the backup needs a file's name; give one such as {}", (copy / "copy.db").string());
  }
  if (is_taken(copy)) {
    refuse_taken(copy);
  }
  const std::string name = copy.string();
  for (const std::string ending : sqlite_endings) {
    if (name.ends_with(ending)) {
      refuse("SQLite uses names that end in {} for files of its own; name another file", ending);
    }
    if (is_taken(name + ending)) {
      refuse("SQLite would take {} for a part of the backup; name another file", name + ending);
    }
  }
  if (std::error_code ignored; name.ends_with("-outbox") &&
                               fs::equivalent(name.substr(0, name.rfind('-')), record, ignored)) {
    refuse("the daemon uses {} for its outbox; name another file", name);
  }
}

/// A new, empty file beside the copy, which goes unless it has become the copy.
class Draft {
 public:
  explicit Draft(const fs::path& copy)
      : copy_(copy),
        name_(fs::absolute(copy).string() + ".partial-XXXXXX"),
        file_(mkostemp(name_.data(), O_CLOEXEC)) {
    if (file_.get() < 0) {
      refuse_unwritable(copy_, errno);
    }
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    unlink(name_.c_str());
    unlink((name_ + "-journal").c_str());
  }

  [[nodiscard]] const std::string& name() const { return name_; }

  void publish(fs::perms permissions) const {
    fchmod(file_.get(), static_cast<mode_t>(permissions));
    // SQLite 3.40 does not sync what VACUUM INTO writes.
    if (fsync(file_.get()) != 0) {
      refuse_unwritable(copy_, errno);
    }
    // Neither replaces a file that has come meanwhile. NFS has only the second, and FAT the first.
    if (renameat2(AT_FDCWD, name_.c_str(), AT_FDCWD, copy_.c_str(), RENAME_NOREPLACE) != 0 &&
        link(name_.c_str(), copy_.c_str()) != 0) {
      const int error = errno;
      if (is_taken(copy_)) {
        refuse_taken(copy_);
      }
      refuse_unwritable(copy_, error);
    }
    const Descriptor folder(open(fs::path(name_).parent_path().c_str(), O_RDONLY | O_CLOEXEC));
    if (folder.get() >= 0) {
      fsync(folder.get());
    }
  }

 private:
  fs::path copy_;
  std::string name_;
  Descriptor file_;
};

}  // namespace

void back_up(const fs::path& record, const fs::path& copy) {
  sqlite::Database database = open_to_read(record.string());
  // VACUUM has a transaction of its own.
  database.execute("COMMIT");
  check_name(record, copy);
  const fs::perms permissions = fs::status(record).permissions() & fs::perms::all;

  const DeferredStop stop;
  const Draft draft(copy);
  database.interrupt_when([&] { return stop.is_asked_for(); });
  try {
    database.prepare("VACUUM INTO ?").with(draft.name()).run();
  } catch (const sqlite::Error& error) {
    if (error.kind != sqlite::Error::Kind::disk) {
      throw;
    }
    refuse("cannot write {} ({}); a disk is full or failing, so make room, or choose another disk",
           copy.string(), error.what());
  }
  draft.publish(permissions);
}

}  // namespace leafwise::ncap
