#include "framework/monte_carlo/scan.hpp"

#include <algorithm>
#include <array>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "framework/monte_carlo/scan.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace leafwise::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// Sums in two levels lose fewer digits.
constexpr std::size_t stretch = 2048;
constexpr std::size_t widest = 8;

template <std::size_t width>
void scan_stretch(std::span<const double> values, Scan& scan) {
  const hn::CappedTag<double, width> tag;
  const auto origin = hn::Set(tag, scan.origin);
  const auto scale = hn::Set(tag, scan.scale);
  const auto low = hn::Set(tag, scan.low_limit);
  const auto high = hn::Set(tag, scan.high_limit);
  auto sum = hn::Zero(tag);
  auto squares = hn::Zero(tag);
  std::array<double, stretch + widest> tails;
  std::size_t finite = 0;
  std::size_t in_tails = 0;
  for (std::size_t i = 0; i < values.size(); i += hn::Lanes(tag)) {
    const auto x = hn::LoadU(tag, &values[i]);
    const auto is_finite = hn::IsFinite(x);
    const auto residual = hn::IfThenElseZero(is_finite, hn::Mul(hn::Sub(x, origin), scale));
    finite += hn::CountTrue(tag, is_finite);
    sum = hn::Add(sum, residual);
    squares = hn::Add(squares, hn::Mul(residual, residual));
    const auto is_in_tail = hn::And(is_finite, hn::Or(hn::Lt(x, low), hn::Gt(x, high)));
    in_tails += hn::CompressStore(x, is_in_tail, tag, &tails[in_tails]);
  }
  scan.finite += finite;
  scan.sum += hn::GetLane(hn::SumOfLanes(tag, sum));
  scan.squares += hn::GetLane(hn::SumOfLanes(tag, squares));
  scan.tails.insert(scan.tails.end(), tails.begin(), tails.begin() + in_tails);
}

void scan_all(std::span<const double> values, Scan& scan) {
  while (values.size() >= widest) {
    const std::size_t count = std::min(stretch, values.size() / widest * widest);
    scan_stretch<widest>(values.first(count), scan);
    values = values.subspan(count);
  }
  scan_stretch<1>(values, scan);
}

}  // namespace
}  // namespace leafwise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace leafwise {

HWY_EXPORT(scan_all);

void scan_trials(std::span<const double> values, Scan& scan) {
  HWY_DYNAMIC_DISPATCH(scan_all)(values, scan);
}

}  // namespace leafwise
#endif
