#include "teds/forms/bytes.hpp"

#include <algorithm>
#include <charconv>
#include <numeric>
#include <sstream>

#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::teds {
namespace {

struct Word {
  std::string digits;
  int line;
  bool has_prefix;
};

std::vector<Word> split_dump(std::string_view dump) {
  std::vector<Word> words;
  std::istringstream lines{std::string(dump)};
  int number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    line.resize(std::min({line.find('#'), line.find("//"), line.size()}));
    std::ranges::replace_if(
        line, [](char c) { return std::string_view(",;:-{}[]").find(c) != std::string_view::npos; },
        ' ');
    for (const std::string& word : text::words(text::lower(line))) {
      const bool has_prefix = word.starts_with("0x");
      words.push_back({has_prefix ? word.substr(2) : word, number, has_prefix});
    }
  }
  return words;
}

bool is_hex(const Word& word) {
  return !word.digits.empty() &&
         word.digits.find_first_not_of("0123456789abcdef") == std::string::npos;
}

}  // namespace

std::string to_hex(ByteView bytes, std::string_view separator) {
  const auto digits = [](std::uint8_t byte) { return fmt::format("{:02X}", byte); };
  return text::join(transformed(bytes, digits), separator);
}

std::string hex_dump(ByteView bytes) {
  constexpr std::size_t per_line = 16;
  std::string dump;
  for (std::size_t at = 0; at < bytes.size(); at += per_line) {
    dump += to_hex(bytes.subspan(at, std::min(per_line, bytes.size() - at))) + "\n";
  }
  return dump;
}

std::optional<Bytes> from_hex(std::string_view text) {
  std::vector<Word> words = split_dump(text);
  if (words.empty() || 4 * std::ranges::count_if(words, is_hex) < 3 * std::ssize(words)) {
    return std::nullopt;
  }
  Bytes bytes;
  for (Word& word : words) {
    word.digits.insert(0, word.has_prefix && word.digits.size() == 1 ? "0" : "");
    // Groups of several widths are a column of addresses, or of text, beside the bytes.
    const std::size_t width = words.front().digits.size();
    const bool fits =
        word.digits.size() == width || (&word == &words.back() && word.digits.size() < width);
    if (!is_hex(word) || word.digits.size() % 2 != 0 || !fits) {
      refuse(
          "{} on line {} does not fit into this hex dump; write only the bytes, as pairs of digits "
          "without addresses",
          text::quote(word.digits), word.line);
    }
    for (std::size_t i = 0; i < word.digits.size(); i += 2) {
      std::from_chars(&word.digits[i], &word.digits[i + 2], bytes.emplace_back(), 16);
    }
  }
  return bytes;
}

std::uint32_t sum_of(ByteView bytes) {
  return std::accumulate(bytes.begin(), bytes.end(), std::uint32_t{0});
}

}  // namespace leafwise::teds
