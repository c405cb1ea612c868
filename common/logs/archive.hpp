#pragma once

// The parts of a ZIP archive. It refuses what is damaged or too large.

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "common/text/descriptor.hpp"

struct zip;

namespace leafwise::logs {

class Archive {
 public:
  explicit Archive(const Descriptor& file);

  [[nodiscard]] bool has(const std::string& part) const;
  /// Gives `take` the part in pieces. Its limit is in MiB, unpacked.
  void read(const std::string& part, std::size_t limit,
            const std::function<void(std::string_view)>& take) const;

 private:
  std::unique_ptr<zip, void (*)(zip*)> archive_;
};

[[noreturn]] void refuse_as_damaged(const std::string& cause);

}  // namespace leafwise::logs
