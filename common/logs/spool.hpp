#pragma once

#include <string>
#include <string_view>

#include "common/logs/source.hpp"
#include "common/text/draft.hpp"

namespace leafwise::logs {

/// Text that is made from a file of another form, and waits on the disk to be read as a log.
class Spool {
 public:
  void add(std::string_view text) {
    waiting_ += text;
    if (constexpr std::size_t piece = 1U << 16U; waiting_.size() >= piece) {
      text::write_all(file_.get(), waiting_);
      waiting_.clear();
    }
  }

  Source finish(std::string name) {
    text::write_all(file_.get(), waiting_);
    lseek(file_.get(), 0, SEEK_SET);
    return {std::move(name), std::move(file_)};
  }

 private:
  Descriptor file_ = text::scratch_file();
  std::string waiting_;
};

}  // namespace leafwise::logs
