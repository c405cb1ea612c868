#include "modbus/layout.hpp"

#include <bit>
#include <charconv>

namespace leafwise::modbus {

Layout::Layout(const sdk::Settings& config) {
  const std::vector<std::string_view> types{"int16", "uint16", "int32",   "uint32",
                                            "int64", "uint64", "float32", "float64"};
  const std::string_view type = types[config.choice("type", types)];
  const Kind integer = type.starts_with('u') ? Kind::unsigned_integer : Kind::signed_integer;
  kind_ = type.starts_with('f') ? Kind::ieee_float : integer;
  if (type.ends_with("16")) {
    order_ = config.choice("order", {"AB", "BA"}, 0) == 0 ? "AB" : "BA";
    return;
  }
  const auto orders =
      type.ends_with("32")
          ? std::vector<std::string_view>{"ABCD", "CDAB", "BADC", "DCBA"}
          : std::vector<std::string_view>{"ABCDEFGH", "GHEFCDAB", "BADCFEHG", "HGFEDCBA",
                                          "CDABGHEF", "EFGHABCD", "DCBAHGFE", "FEHGBADC"};
  if (!config.has("order")) {
    throw std::invalid_argument("the order of its bytes cannot be guessed; add order=\"" +
                                std::string(orders[0]) +
                                "\" if the high word comes first, or order=\"" +
                                std::string(orders[1]) + "\" if the low word does");
  }
  order_ = orders[config.choice("order", orders)];
}

double Layout::decode(std::span<const std::uint16_t> words) const {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < order_.size(); ++i) {
    const std::uint64_t byte = (words[i / 2] >> (i % 2 == 0 ? 8U : 0U)) & 0xFFU;
    bits |= byte << (8 * ('H' - order_[i]));
  }
  return value_of(bits);
}

double Layout::value_of(std::uint64_t bits) const {
  const std::size_t spare = 64 - (8 * order_.size());
  switch (kind_) {
    case Kind::signed_integer:
      return static_cast<double>(std::bit_cast<std::int64_t>(bits) >> spare);
    case Kind::unsigned_integer:
      return static_cast<double>(bits >> spare);
    default:
      return spare == 0 ? std::bit_cast<double>(bits)
                        : std::bit_cast<float>(static_cast<std::uint32_t>(bits >> spare));
  }
}

std::vector<double> Layout::read_codes(const sdk::Settings& config, const char* name) const {
  const auto width = static_cast<int>(8 * order_.size());
  const double low = kind_ == Kind::signed_integer ? -std::ldexp(1, width - 1) : 0;
  std::vector<double> codes;
  for (const std::string& word :
       config.has(name) ? config.words(name) : std::vector<std::string>()) {
    std::uint64_t bits = 0;
    const char* end = word.data() + word.size();
    if (word.starts_with("0x") && word.size() > 2 && word.size() <= 2 + (2 * order_.size()) &&
        std::from_chars(word.data() + 2, end, bits, 16).ptr == end) {
      codes.push_back(value_of(bits << (64 - width)));
      continue;
    }
    const double code = config.host().number(word);
    const bool fits = kind_ == Kind::ieee_float || (code == std::floor(code) && code >= low &&
                                                    code < low + std::ldexp(1, width));
    if (!fits || word.find(',') != std::string::npos) {
      config.refuse(
          name, "give numbers that the type can hold, or their bits after 0x, with spaces between");
    }
    codes.push_back(kind_ == Kind::ieee_float && width == 32 ? static_cast<float>(code) : code);
  }
  return codes;
}

}  // namespace leafwise::modbus
