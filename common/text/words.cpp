#include "common/text/words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <numeric>

namespace leafwise::text {
namespace {

constexpr std::size_t longest_quote = 120;
constexpr std::size_t longest_list = 60;

char lower(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

bool continues_character(char c) {
  return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U;
}

/// East Asian keyboards give U+FF01 to U+FF5E, which are ASCII's "!" to "~" at full width.
std::string narrow(std::string_view text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = [&](std::size_t k) { return static_cast<unsigned char>(text[i + k]); };
    const bool may_be_wide = i + 2 < text.size() && byte(0) == 0xEF;
    const int offset = may_be_wide ? (64 * (byte(1) - 0xBC)) + (byte(2) - 0x80) : 0;
    const bool is_wide = offset >= 0x01 && offset <= 0x5E;
    result += is_wide ? static_cast<char>(' ' + offset) : text[i];
    i += is_wide ? 2 : 0;
  }
  return result;
}

/// Insertions, deletions, changes and swaps of neighbours that turn `a` into `b`.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> before_last(b.size() + 1);
  std::vector<std::size_t> last(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(last.begin(), last.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t change = a[i - 1] == b[j - 1] ? 0 : 1;
      row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], before_last[j - 2] + 1);
      }
    }
    std::swap(before_last, last);
    std::swap(last, row);
  }
  return last[b.size()];
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_space(text.front())) {
    text.remove_prefix(1);
  }
  while (!text.empty() && is_space(text.back())) {
    text.remove_suffix(1);
  }
  return text;
}

std::string lower(std::string_view text) {
  std::string result(text);
  std::ranges::transform(result, result.begin(), [](char c) { return lower(c); });
  return result;
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, [](char x, char y) { return lower(x) == lower(y); });
}

namespace {

template <class Equal>
bool is_listed(std::string_view word, std::string_view list, Equal equal) {
  for (std::size_t end = 0; !list.empty(); list.remove_prefix(std::min(end + 1, list.size()))) {
    end = std::min(list.find(' '), list.size());
    if (equal(word, list.substr(0, end))) {
      return true;
    }
  }
  return false;
}

}  // namespace

bool is_among(std::string_view word, std::string_view list) {
  return is_listed(word, list, std::equal_to());
}

bool is_one_of(std::string_view word, std::string_view list) {
  return is_listed(word, list, equal_ignoring_case);
}

std::string replace_all(std::string text, std::string_view from, std::string_view to) {
  std::size_t at = text.find(from);
  if (at == std::string::npos) {
    return text;
  }
  std::string result;
  std::size_t done = 0;
  for (; at != std::string::npos; at = text.find(from, done)) {
    result.append(text, done, at - done).append(to);
    done = at + from.size();
  }
  return result.append(text, done);
}

std::string plain(std::string_view text) {
  std::string result(text);
  if (width(text) != text.size()) {
    for (const char* minus : {"\u2212", "\u2013", "\u2010", "\u2011"}) {
      result = replace_all(std::move(result), minus, "-");
    }
    for (const char* space :
         {"\u00A0", "\u2009", "\u202F", "\u2007", "\u2002", "\u2003", "\u3000"}) {
      result = replace_all(std::move(result), space, " ");
    }
    for (const char* invisible : {"\u200B", "\uFEFF"}) {
      result = replace_all(std::move(result), invisible, "");
    }
    result = narrow(result);
  }
  return std::string(trim(result));
}

std::vector<std::string> words(std::string_view text) {
  const std::string all = plain(text);
  std::vector<std::string> result;
  for (auto start = all.begin(); start != all.end();) {
    const auto end = std::find_if(start, all.end(), is_space);
    result.emplace_back(start, end);
    start = std::find_if_not(end, all.end(), is_space);
  }
  return result;
}

std::string join(const std::vector<std::string>& items, std::string_view separator) {
  return fmt::to_string(fmt::join(items, separator));
}

std::string list(const std::vector<std::string>& items, std::string_view last) {
  if (items.size() < 2) {
    return join(items, "");
  }
  if (items.size() > longest_list) {
    return fmt::format("{} {} {} more", join({items.begin(), items.begin() + longest_list}, ", "),
                       last, items.size() - longest_list);
  }
  return fmt::format("{} {} {}", join({items.begin(), items.end() - 1}, ", "), last, items.back());
}

std::string quote(std::string_view text) {
  if (text.size() <= longest_quote) {
    return fmt::format("\"{}\"", text);
  }
  std::size_t end = longest_quote;
  while (end > 0 && continues_character(text[end])) {
    --end;
  }
  return fmt::format("\"{}…\"", text.substr(0, end));
}

std::string printable(std::string_view text) {
  std::string result(text);
  std::ranges::replace_if(
      result, [](char c) { return static_cast<unsigned char>(c) < 0x20 || c == 0x7F; }, ' ');
  return result;
}

std::optional<std::string> percent_decoded(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    auto code = static_cast<unsigned char>(text[i]);
    if (text[i] == '%') {
      const std::string_view digits = text.substr(i + 1, 2);
      if (std::from_chars(digits.begin(), digits.end(), code, 16).ptr - digits.begin() != 2) {
        return std::nullopt;
      }
      i += 2;
    }
    plain += static_cast<char>(code);
  }
  return plain;
}

std::size_t width(std::string_view text) {
  return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, continues_character));
}

std::string nearest(std::string_view name, const std::vector<std::string>& known) {
  if (name.size() > longest_quote) {
    return {};
  }
  const std::string wanted = lower(name);
  std::string best;
  // A third of the letters may be wrong. Beyond that it is another word.
  std::size_t least = ((name.size() + 1) / 3) + 1;
  for (const std::string& candidate : known) {
    if (candidate.size() >= name.size() + least || name.size() >= candidate.size() + least) {
      continue;
    }
    const std::size_t distance = edit_distance(wanted, lower(candidate));
    if (distance < least) {
      least = distance;
      best = candidate;
    }
  }
  return best;
}

std::string suggest(std::string_view name, const std::vector<std::string>& known) {
  if (const std::string near = nearest(name, known); !near.empty()) {
    return fmt::format("did you mean {}?", quote(near));
  }
  return known.empty() ? "there is none to choose from" : "use " + list(known, "or");
}

std::string escape(std::string_view text) {
  // The ampersand comes first, since the others bring one.
  std::string escaped = replace_all(std::string(text), "&", "&amp;");
  escaped = replace_all(std::move(escaped), "<", "&lt;");
  escaped = replace_all(std::move(escaped), ">", "&gt;");
  return replace_all(std::move(escaped), "\"", "&quot;");
}

}  // namespace leafwise::text
