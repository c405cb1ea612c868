#include "common/text/encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <utility>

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

/// With `rest`, the bytes may end within a character, and that many are left over.
std::optional<std::string> recode(std::string_view bytes, const char* from, const char* to,
                                  std::size_t* rest = nullptr) {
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
  const bool is_cut = in_left > 0 && errno == EINVAL;
  iconv_close(converter);
  if (in_left != 0 && (!is_cut || rest == nullptr)) {
    return std::nullopt;
  }
  if (rest != nullptr) {
    *rest = in_left;
  }
  target.resize(target.size() - out_left);
  return target;
}

[[noreturn]] void refuse_encoding() {
  refuse("this is not text in UTF-8, UTF-16 or Windows-1252; save the file as UTF-8");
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

std::string as_utf8(std::string_view bytes) {
  const auto is_ascii = [](char c) { return static_cast<unsigned char>(c) < 0x80; };
  if (std::ranges::all_of(bytes, is_ascii) || recode(bytes, "UTF-8", "UTF-8")) {
    return std::string(bytes);
  }
  // Windows-1252 lacks five bytes, and Latin-1 none.
  const auto text = recode(bytes, "WINDOWS-1252", "UTF-8");
  return text ? *text : recode(bytes, "ISO-8859-1", "UTF-8").value_or("");
}

void StreamDecoder::append(std::string_view bytes, std::string& text) {
  const std::size_t start = text.size();
  if (has_begun_ && encoding_ == nullptr) {
    text += bytes;
  } else if (waiting_ += bytes; has_begun_ || waiting_.size() >= 4 || bytes.empty()) {
    if (!std::exchange(has_begun_, true)) {
      const auto [mark, encoding] = encoding_of(std::string_view(waiting_).substr(0, 4));
      const std::string_view name = encoding;
      encoding_ = name.ends_with("LE") || name.ends_with("BE") ? encoding : nullptr;
      waiting_.erase(0, mark.size());
    }
    std::size_t rest = 0;
    const auto piece =
        encoding_ != nullptr ? recode(waiting_, encoding_, "UTF-8", &rest) : waiting_;
    if (!piece) {
      refuse_encoding();
    }
    text += *piece;
    waiting_.erase(0, waiting_.size() - rest);
  }
  if (const std::size_t end = ends_lines_in_cr_
                                  ? std::string::npos
                                  : text.find_first_not_of('\r', text.find_first_of("\r\n"));
      end != std::string::npos) {
    ends_lines_in_cr_ = text[end] != '\n';
    std::ranges::replace(text, '\r', *ends_lines_in_cr_ ? '\n' : '\r');
  } else if (ends_lines_in_cr_ == true) {
    std::replace(text.begin() + static_cast<std::ptrdiff_t>(start), text.end(), '\r', '\n');
  }
}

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
    refuse_encoding();
  }
  std::string lines = replace_all(std::move(*text), "\r\n", "\n");
  std::ranges::replace(lines, '\r', '\n');
  return lines;
}

}  // namespace leafwise::text
