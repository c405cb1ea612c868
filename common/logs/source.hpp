#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

#include "common/text/descriptor.hpp"
#include "common/text/encoding.hpp"

namespace leafwise::logs {

/// The text of a file or a pipe, a piece at a time, as text::StreamDecoder gives it. Its refusals
/// start with its name.
class Source {
 public:
  /// "-" is standard input.
  explicit Source(const std::filesystem::path& path);

  [[nodiscard]] const std::string& name() const { return name_; }
  /// Its bytes, or 0 for a pipe.
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t position() const { return position_; }

  /// Appends up to about that much. False at the end.
  bool read(std::string& text, std::size_t most);
  /// For a file: one that reads on from here, and leaves this one where it is.
  [[nodiscard]] Source look_ahead() const { return {*this}; }

 private:
  Source(const Source& other);

  std::string name_;
  Descriptor file_;
  std::size_t size_ = 0;
  std::size_t position_ = 0;
  text::StreamDecoder decoder_;
  std::string bytes_;
};

}  // namespace leafwise::logs
