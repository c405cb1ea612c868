#include "ncap/daemon/http/message.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/beast/core/detail/base64.hpp>

#include "common/text/json.hpp"
#include "common/text/number.hpp"
#include "common/text/words.hpp"

namespace leafwise::ncap::http {
namespace {

namespace base64 = boost::beast::detail::base64;

std::string decode(std::string_view text) {
  const auto plain = text::percent_decoded(text);
  if (!plain) {
    throw Failure(400, "the address has a % without two hexadecimal digits; write % as %25");
  }
  return *plain;
}

/// Without the empty pieces.
std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    if (end > start) {
      pieces.push_back(text.substr(start, end - start));
    }
    start = end + 1;
  }
  return pieces;
}

}  // namespace

Response error_response(unsigned status, const std::string& message) {
  return {status, "application/json", text::dump({{"error", message}})};
}

Target::Target(std::string_view target) {
  if (!target.starts_with('/')) {
    throw Failure(400, "the target is no path; start it with /");
  }
  const std::size_t mark = std::min(target.find('?'), target.size());
  for (const std::string_view segment : split(target.substr(0, mark), '/')) {
    segments.push_back(decode(segment));
  }
  for (const std::string_view pair : split(target.substr(std::min(mark + 1, target.size())), '&')) {
    const std::string spaced = text::replace_all(std::string(pair), "+", " ");
    const std::size_t equals = std::min(spaced.find('='), spaced.size());
    parameters.emplace_back(decode(spaced.substr(0, equals)),
                            decode(spaced.substr(std::min(equals + 1, spaced.size()))));
  }
}

std::vector<std::string> Target::all(std::string_view name) const {
  std::vector<std::string> values;
  for (const auto& [key, value] : parameters) {
    if (text::equal_ignoring_case(key, name)) {
      values.push_back(value);
    }
  }
  return values;
}

std::optional<std::string> Target::one(std::string_view name) const {
  const std::vector<std::string> values = all(name);
  if (values.size() > 1) {
    throw Failure(400, fmt::format("the parameter {} is given twice; give it once", name));
  }
  return values.empty() ? std::nullopt : std::optional(values.front());
}

std::optional<unsigned> Target::number(std::string_view name, unsigned most) const {
  const auto written = one(name);
  const auto value = written ? text::try_bare<unsigned>(*written) : std::nullopt;
  if (written && (!value || *value > most)) {
    throw Failure(400, fmt::format("{}={} is not a whole number within the limit of {}; give one",
                                   name, text::quote(*written), most));
  }
  return value;
}

void Target::allow_only(const std::vector<std::string>& known) const {
  for (const auto& [key, value] : parameters) {
    if (std::ranges::find(known, text::lower(key)) == known.end()) {
      throw Failure(400, fmt::format("there is no parameter {} here; {}", text::quote(key),
                                     text::suggest(key, known)));
    }
  }
}

std::string to_base64(std::string_view bytes) {
  std::string text(base64::encoded_size(bytes.size()), '\0');
  text.resize(base64::encode(text.data(), bytes.data(), bytes.size()));
  return text;
}

std::string from_base64(std::string_view text) {
  std::string bytes(text.size(), '\0');
  bytes.resize(base64::decode(bytes.data(), text.data(), text.size()).first);
  return bytes;
}

}  // namespace leafwise::ncap::http
