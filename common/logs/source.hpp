#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

#include "common/text/descriptor.hpp"
#include "common/text/encoding.hpp"

namespace leafwise::logs {

/// The text of a file or a pipe, a piece at a time, as text::StreamDecoder gives it. Its refusals
/// start with its name.
class Source {
 public:
  /// "-" is standard input.
  explicit Source(const std::filesystem::path& path);
  /// Of an open file, from where that stands.
  Source(std::string name, Descriptor file);
  Source(Source&&) = default;
  Source& operator=(Source&&) = default;

  [[nodiscard]] const std::string& name() const { return name_; }
  /// Its bytes, or 0 for a pipe.
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t position() const { return position_; }

  /// For a file: whether its bytes start so.
  [[nodiscard]] bool starts_with(std::string_view bytes) const;
  [[nodiscard]] const Descriptor& file() const { return file_; }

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
