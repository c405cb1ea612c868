#include "common/dot16/message.hpp"

#include <fmt/format.h>

#include "common/dot16/layouts.hpp"
#include "common/text/words.hpp"

namespace leafwise::dot16 {
namespace {

const char* level_of(Form form) {
  return form == Form::binary ? "_1451.1.6/D0" : "_1451.1.6/C";
}

}  // namespace

std::string command_topic(Form form, const std::string& place) {
  return fmt::format("{}/{}", level_of(form), place);
}

std::string announcement_topic(Form form) {
  return fmt::format("{}.A/", level_of(form));
}

Message decode(std::string_view payload, Form form) {
  return form == Form::csv ? decode_csv(payload) : decode_binary(payload);
}

std::string encode(const Message& message, Form form) {
  return form == Form::csv ? encode_csv(message) : encode_binary(message);
}

std::string parse_uuid(std::string_view text) {
  const std::string digits = text::replace_all(text::lower(text::trim(text)), "-", "");
  const std::size_t start = digits.starts_with("0x") ? 2 : 0;
  if (digits.size() != start + (2 * uuid_size) ||
      digits.find_first_not_of("0123456789abcdef", start) != std::string::npos) {
    return "";
  }
  std::string octets;
  for (std::size_t i = start; i < digits.size(); i += 2) {
    octets += static_cast<char>(std::stoi(digits.substr(i, 2), nullptr, 16));
  }
  return octets;
}

std::string to_hex(std::string_view octets) {
  const std::vector<std::uint8_t> numbers(octets.begin(), octets.end());
  return fmt::format("{:02x}", fmt::join(numbers, ""));
}

}  // namespace leafwise::dot16
