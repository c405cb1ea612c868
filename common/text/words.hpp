#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/lists.hpp"  // IWYU pragma: export

namespace leafwise::text {

constexpr bool is_digit(char c) {
  return c >= '0' && c <= '9';
}
constexpr bool is_space(char c) {
  return c == ' ' || (c >= '\t' && c <= '\r');
}
/// An ASCII letter, an underscore, or any byte of a character beyond ASCII.
constexpr bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
         static_cast<unsigned char>(c) >= 0x80;
}

std::string_view trim(std::string_view text);
/// ASCII only, and so the same in every locale.
std::string lower(std::string_view text);
bool equal_ignoring_case(std::string_view a, std::string_view b);
/// Whether it is one of the words of `list`, which has a space between any two. Letter case counts
/// for the first, and not for the second.
bool is_among(std::string_view word, std::string_view list);
bool is_one_of(std::string_view word, std::string_view list);
std::string replace_all(std::string text, std::string_view from, std::string_view to);

/// With ASCII in place of typographic minus signs and spaces, and of full-width characters.
std::string plain(std::string_view text);
/// The pieces between white space.
std::vector<std::string> words(std::string_view text);
std::string join(const std::vector<std::string>& items, std::string_view separator);
/// "a, b and c", cut short if it is very long.
std::string list(const std::vector<std::string>& items, std::string_view last = "and");
/// "1 file", "2 files"
template <class Number>
std::string count(Number number, const std::string& noun) {
  return std::to_string(number) + " " + noun + (number == 1 ? "" : "s");
}

/// In double quotes, cut short if it is very long.
std::string quote(std::string_view text);
/// Without control characters, which a terminal would obey.
std::string printable(std::string_view text);
/// Text as it can stand in HTML or XML, between tags or in an attribute.
std::string escape(std::string_view text);
/// With each %XX as its byte. Nothing if a % lacks its two digits.
std::optional<std::string> percent_decoded(std::string_view text);
/// Characters, not bytes.
std::size_t width(std::string_view text);

/// The known name that `name` is probably a misspelling of, or nothing.
std::string nearest(std::string_view name, const std::vector<std::string>& known);
/// A remedy for an unknown name: the nearest known one, or else all of them.
std::string suggest(std::string_view name, const std::vector<std::string>& known);

}  // namespace leafwise::text
