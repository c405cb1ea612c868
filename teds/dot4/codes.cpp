#include <bit>
#include <cmath>
#include <limits>

#include "common/text/number.hpp"
#include "common/text/refusal.hpp"
#include "teds/dot4/templates.hpp"
#include "teds/forms/transducer.hpp"

namespace leafwise::teds::dot4 {
namespace {

std::uint32_t all_ones(const Item& item) {
  return static_cast<std::uint32_t>((std::uint64_t{1} << item.bits) - 1);
}

bool may_be_unspecified(const Item& item) {
  return (item.type >= Type::optional_count && item.type <= Type::date) ||
         (item.type == Type::enumeration && item.names.size() <= all_ones(item));
}

}  // namespace

std::optional<double> decode(const Item& item, std::uint32_t code) {
  if ((may_be_unspecified(item) && code == all_ones(item)) ||
      (item.type == Type::enumeration && code >= item.names.size())) {
    return std::nullopt;
  }
  switch (item.type) {
    case Type::constant:
      return item.start;
    case Type::linear:
      // Counted in steps from zero, −6.3 + 63 × 0.1 is exactly 0.
      return text::number(
          text::show(item.step * (text::number(text::show(item.start / item.step)) + code)));
    case Type::relative:
      return item.start * std::pow(1 + (2 * item.step), code);
    case Type::single: {
      const auto value = std::bit_cast<float>(code);
      return std::isfinite(value) ? std::optional(text::decimal(value)) : std::nullopt;
    }
    default:
      return code;
  }
}

std::uint32_t encode(const Item& item, std::optional<double> value) {
  if (!value || item.type == Type::constant) {
    return may_be_unspecified(item) ? all_ones(item) : 0;
  }
  double code = *value;
  if (item.type == Type::single && std::abs(code) < std::numeric_limits<float>::max()) {
    return std::bit_cast<std::uint32_t>(static_cast<float>(code));
  }
  if (item.type == Type::linear) {
    code = (code - item.start) / item.step;
  } else if (item.type == Type::relative) {
    code = std::log(code / item.start) / std::log1p(2 * item.step);
  }
  code = std::round(code);
  if (std::isnan(code) || code < 0 || code > all_ones(item) - (may_be_unspecified(item) ? 1 : 0)) {
    refuse("{} cannot hold {}; check the value and its unit", item.name, text::show(*value));
  }
  return static_cast<std::uint32_t>(code);
}

double step_at(const Item& item, double value) {
  switch (item.type) {
    case Type::linear:
      return std::abs(item.step);
    case Type::relative:
      return 2 * item.step * value;
    case Type::single:
      return single_step(value);
    default:
      return 0;
  }
}

}  // namespace leafwise::teds::dot4
