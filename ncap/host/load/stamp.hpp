#pragma once

// Files are watched by asking for their status, which works the same through links and on network
// file systems, where no notice of a change comes.

#include <sys/stat.h>

#include <cstdint>
#include <filesystem>

#include "framework/hash.hpp"

namespace leafwise::ncap {

/// Changes whenever the file is written, replaced, removed or made readable.
inline std::uint64_t stamp_of(const std::filesystem::path& file) {
  struct stat status {};
  std::uint64_t stamp = mix_text(0, file.native());
  if (stat(file.c_str(), &status) == 0) {
    for (const std::int64_t fact :
         {static_cast<std::int64_t>(status.st_ino), status.st_size, status.st_mtim.tv_sec,
          status.st_mtim.tv_nsec, status.st_ctim.tv_sec, status.st_ctim.tv_nsec}) {
      stamp = mix(stamp, static_cast<std::uint64_t>(fact));
    }
  }
  return stamp;
}

template <class Files>
std::uint64_t stamp_of_all(const Files& files) {
  std::uint64_t stamp = 0;
  for (const std::filesystem::path& file : files) {
    stamp = mix(stamp, stamp_of(file));
  }
  return stamp;
}

}  // namespace leafwise::ncap
