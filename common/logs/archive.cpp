#include "common/logs/archive.hpp"

#include <zip.h>

#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {

void refuse_as_damaged(const std::string& cause) {
  refuse("the workbook is damaged ({}); open it in a spreadsheet, and save it again", cause);
}

Archive::Archive(const Descriptor& file) : archive_(nullptr, zip_discard) {
  const int own = dup(file.get());
  int code = 0;
  archive_.reset(zip_fdopen(own, 0, &code));
  if (!archive_) {
    close(own);
    refuse_as_damaged("it is no whole ZIP archive");
  }
}

bool Archive::has(const std::string& part) const {
  return zip_name_locate(archive_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

void Archive::read(const std::string& part, std::size_t limit,
                   const std::function<void(std::string_view)>& take) const {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen(archive_.get(), part.c_str(), ZIP_FL_NOCASE), zip_fclose);
  if (!file) {
    refuse_as_damaged(fmt::format("{}: {}", text::quote(part), zip_strerror(archive_.get())));
  }
  const auto check = [&](std::size_t size) {
    if (size > limit << 20U) {
      refuse("its part {} is beyond the limit of {} MiB, unpacked; export the sheet as CSV",
             text::quote(part), limit);
    }
  };
  zip_stat_t stated{};
  zip_stat(archive_.get(), part.c_str(), ZIP_FL_NOCASE, &stated);
  check(stated.size);
  std::string piece(1U << 16U, '\0');
  // The size that it states may be false.
  std::size_t size = 0;
  for (zip_int64_t count = 1; count > 0;) {
    count = zip_fread(file.get(), piece.data(), piece.size());
    if (count < 0) {
      refuse_as_damaged(fmt::format("{}: {}", text::quote(part), zip_file_strerror(file.get())));
    }
    check(size += static_cast<std::size_t>(count));
    take({piece.data(), static_cast<std::size_t>(count)});
  }
}

}  // namespace leafwise::logs
