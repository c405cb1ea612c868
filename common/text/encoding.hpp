#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace leafwise::text {

/// UTF-8 with LF line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252.
std::string decode(std::string_view bytes);

/// A piece of UTF-8 as it is, and of anything else as Windows-1252.
std::string as_utf8(std::string_view bytes);

/// For text that comes in pieces. UTF-16 and UTF-32 become UTF-8, and lines that end in CR alone
/// end in LF. Other text stays as it is, for as_utf8(), since its encoding may show only at its
/// end.
class StreamDecoder {
 public:
  /// No bytes are the end.
  void append(std::string_view bytes, std::string& text);

 private:
  std::string waiting_;
  bool has_begun_ = false;
  /// Null for text of single bytes.
  const char* encoding_ = nullptr;
  /// Known once a line has ended.
  std::optional<bool> ends_lines_in_cr_;
};

/// The way back: text in the encoding, and with the line ends, of the `original` bytes.
std::string encode_like(std::string_view original, const std::string& text);

}  // namespace leafwise::text
