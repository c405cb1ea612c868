#include "common/text/encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::text {
namespace {

using namespace std::string_view_literals;

struct ByteOrderMark {
  std::string_view bytes;
  const char* encoding;
};

// UTF-32LE comes first, since its mark starts with that of UTF-16LE.
constexpr std::array marks{
    ByteOrderMark{"\xFF\xFE\0\0"sv, "UTF-32LE"}, ByteOrderMark{"\0\0\xFE\xFF"sv, "UTF-32BE"},
    ByteOrderMark{"\xFF\xFE"sv, "UTF-16LE"}, ByteOrderMark{"\xFE\xFF"sv, "UTF-16BE"},
    ByteOrderMark{"\xEF\xBB\xBF"sv, "UTF-8"}};

std::optional<std::string> recode(std::string_view bytes, const char* from, const char* to) {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    return std::nullopt;
  }
  std::string source(bytes);
  std::string target(4 * bytes.size(), '\0');
  char* in = source.data();
  char* out = target.data();
  std::size_t in_left = source.size();
  std::size_t out_left = target.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0) {
    return std::nullopt;
  }
  target.resize(target.size() - out_left);
  return target;
}

/// Its `bytes` are empty where there is no mark.
ByteOrderMark encoding_of(std::string_view bytes) {
  for (const ByteOrderMark& mark : marks) {
    if (bytes.starts_with(mark.bytes)) {
      return mark;
    }
  }
  if (bytes.size() >= 2 && (bytes[0] == '\0') != (bytes[1] == '\0')) {
    return {"", bytes[0] == '\0' ? "UTF-16BE" : "UTF-16LE"};
  }
  return {"", recode(bytes, "UTF-8", "UTF-8") ? "UTF-8" : "WINDOWS-1252"};
}

std::optional<std::string> to_utf8(std::string_view bytes) {
  const ByteOrderMark mark = encoding_of(bytes);
  return recode(bytes.substr(mark.bytes.size()), mark.encoding, "UTF-8");
}

}  // namespace

std::string encode_like(std::string_view original, const std::string& text) {
  const ByteOrderMark mark = encoding_of(original);
  const bool has_cr_lf = to_utf8(original).value_or("").find("\r\n") != std::string::npos;
  const auto bytes =
      recode(has_cr_lf ? replace_all(text, "\n", "\r\n") : text, "UTF-8", mark.encoding);
  if (!bytes) {
    refuse("{} cannot hold all of the new text; save the file as UTF-8 first", mark.encoding);
  }
  return std::string(mark.bytes) + *bytes;
}

std::string decode(std::string_view bytes) {
  auto text = to_utf8(bytes);
  if (!text || text->find('\0') != std::string::npos) {
    refuse("this is not text in UTF-8, UTF-16 or Windows-1252; save the file as UTF-8");
  }
  std::string lines = replace_all(std::move(*text), "\r\n", "\n");
  std::ranges::replace(lines, '\r', '\n');
  return lines;
}

}  // namespace leafwise::text
