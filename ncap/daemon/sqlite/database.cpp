#include "ncap/daemon/sqlite/database.hpp"

#include <fcntl.h>
#include <sqlite3.h>

#include <bit>
#include <cstring>
#include <filesystem>
#include <limits>

#include "common/text/descriptor.hpp"
#include "common/text/time.hpp"

namespace leafwise::ncap::sqlite {
namespace {

static_assert(std::endian::native == std::endian::little, "the record's blobs are little-endian");

void check(sqlite3* database, int code) {
  if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE) {
    return;
  }
  Error::Kind kind = code == SQLITE_INTERRUPT ? Error::Kind::interrupted : Error::Kind::other;
  kind = code == SQLITE_FULL || code == SQLITE_IOERR ? Error::Kind::disk : kind;
  throw Error(code == SQLITE_BUSY ? Error::Kind::busy : kind, sqlite3_errmsg(database));
}

}  // namespace

Statement::Statement(sqlite3* database, std::string_view sql) : handle_(nullptr, sqlite3_finalize) {
  sqlite3_stmt* statement = nullptr;
  check(database, sqlite3_prepare_v2(database, sql.data(), static_cast<int>(sql.size()), &statement,
                                     nullptr));
  handle_.reset(statement);
}

void Statement::reset() {
  sqlite3_reset(handle_.get());
}

bool Statement::next() {
  const int code = sqlite3_step(handle_.get());
  check(sqlite3_db_handle(handle_.get()), code);
  return code == SQLITE_ROW;
}

std::int64_t Statement::run() {
  std::int64_t last = 0;
  while (next()) {
    last = integer(0);
  }
  return last;
}

void Statement::bind(int index, std::int64_t value) {
  sqlite3_bind_int64(handle_.get(), index, value);
}

void Statement::bind(int index, std::optional<std::int64_t> value) {
  if (value) {
    bind(index, *value);
  } else {
    sqlite3_bind_null(handle_.get(), index);
  }
}

void Statement::bind(int index, double value) {
  sqlite3_bind_double(handle_.get(), index, value);
}

void Statement::bind(int index, std::string_view value) {
  sqlite3_bind_text64(handle_.get(), index, value.empty() ? "" : value.data(), value.size(),
                      SQLITE_TRANSIENT, SQLITE_UTF8);  // NOLINT(performance-no-int-to-ptr)
}

void Statement::bind(int index, std::span<const double> values) {
  sqlite3_bind_blob64(handle_.get(), index, values.empty() ? nullptr : values.data(),
                      values.size_bytes(), SQLITE_TRANSIENT);  // NOLINT(performance-no-int-to-ptr)
}

std::int64_t Statement::integer(int column) const {
  return sqlite3_column_int64(handle_.get(), column);
}

double Statement::number(int column) const {
  return sqlite3_column_type(handle_.get(), column) == SQLITE_NULL
             ? std::numeric_limits<double>::quiet_NaN()
             : sqlite3_column_double(handle_.get(), column);
}

std::string Statement::text(int column) const {
  const unsigned char* bytes = sqlite3_column_text(handle_.get(), column);
  return {bytes, bytes + sqlite3_column_bytes(handle_.get(), column)};
}

std::vector<double> Statement::numbers(int column) const {
  const void* bytes = sqlite3_column_blob(handle_.get(), column);
  std::vector<double> values(static_cast<std::size_t>(sqlite3_column_bytes(handle_.get(), column)) /
                             sizeof(double));
  if (!values.empty()) {
    std::memcpy(values.data(), bytes, values.size() * sizeof(double));
  }
  return values;
}

Database::Database(const Location& location, Mode mode) : handle_(nullptr, sqlite3_close) {
  // An absolute path cannot be taken for a URI or for ":memory:".
  const std::string name = location ? std::filesystem::absolute(*location).string() : "/record";
  const int access =
      mode == Mode::write ? SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE : SQLITE_OPEN_READONLY;
  sqlite3* database = nullptr;
  const int code = sqlite3_open_v2(name.c_str(), &database, access | SQLITE_OPEN_NOMUTEX,
                                   location ? nullptr : "memdb");
  handle_.reset(database);
  check(database, code);
  sqlite3_busy_timeout(database, 2000);
}

void Database::execute(const char* sql) {
  check(handle_.get(), sqlite3_exec(handle_.get(), sql, nullptr, nullptr, nullptr));
}

void Database::try_to(const char* sql) noexcept {
  sqlite3_exec(handle_.get(), sql, nullptr, nullptr, nullptr);
}

void Database::allow(std::chrono::milliseconds time) {
  interrupt_when([deadline = Clock::now() + time] { return Clock::now() > deadline; });
}

void Database::interrupt_when(std::function<bool()> holds) {
  interrupts_ = std::make_unique<std::function<bool()>>(std::move(holds));
  const auto ask = [](void* function) {
    return (*static_cast<std::function<bool()>*>(function))() ? 1 : 0;
  };
  sqlite3_progress_handler(handle_.get(), 10'000, ask, interrupts_.get());
}

bool Database::checkpoint() {
  int logged = 0;
  int copied = 0;
  const int code =
      sqlite3_wal_checkpoint_v2(handle_.get(), "main", SQLITE_CHECKPOINT_PASSIVE, &logged, &copied);
  if (code == SQLITE_BUSY) {
    return false;
  }
  check(handle_.get(), code);
  return copied == logged;
}

void Database::reserve_log(std::int64_t bytes) {
  // Closing a file drops the process's locks on it, but SQLite has none on the log.
  const Descriptor log(
      open(sqlite3_filename_wal(sqlite3_db_filename(handle_.get(), "main")), O_WRONLY | O_CLOEXEC));
  if (log.get() >= 0) {
    fallocate(log.get(), FALLOC_FL_KEEP_SIZE, 0, bytes);
  }
}

void Database::reserve_pages() {
  auto page = static_cast<int>(prepare("PRAGMA page_size").run());
  sqlite3_int64 size = page * prepare("PRAGMA page_count").run();
  // The hint is taken only with a chunk size.
  sqlite3_file_control(handle_.get(), "main", SQLITE_FCNTL_CHUNK_SIZE, &page);
  if (sqlite3_file_control(handle_.get(), "main", SQLITE_FCNTL_SIZE_HINT, &size) != SQLITE_OK) {
    throw Error(Error::Kind::disk, "the file cannot grow");
  }
}

bool Database::has_moved() const {
  int has_moved = 0;
  sqlite3_file_control(handle_.get(), "main", SQLITE_FCNTL_HAS_MOVED, &has_moved);
  return has_moved != 0;
}

}  // namespace leafwise::ncap::sqlite
