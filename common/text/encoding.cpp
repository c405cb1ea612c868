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

std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    return std::nullopt;
  }
  std::string source(bytes);
  std::string target(3 * bytes.size(), '\0');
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

std::optional<std::string> to_utf8(std::string_view bytes) {
  for (const ByteOrderMark& mark : marks) {
    if (bytes.starts_with(mark.bytes)) {
      return to_utf8(bytes.substr(mark.bytes.size()), mark.encoding);
    }
  }
  if (bytes.size() >= 2 && (bytes[0] == '\0') != (bytes[1] == '\0')) {
    return to_utf8(bytes, bytes[0] == '\0' ? "UTF-16BE" : "UTF-16LE");
  }
  auto text = to_utf8(bytes, "UTF-8");
  return text ? text : to_utf8(bytes, "WINDOWS-1252");
}

}  // namespace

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
