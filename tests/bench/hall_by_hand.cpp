#include "tests/bench/hall_by_hand.hpp"

#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tests/bench/hall_by_hand.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace leafwise::test::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

void hall_loop(const double* volts, const double* celsius, double* power, double* u,
               std::size_t rows) {
  const hn::CappedTag<double, 8> tag;
  const auto all = [&](double x) { return hn::Set(tag, x); };
  const auto line = [&](auto x, double slope, double offset) {
    return hn::MulAdd(x, all(slope / std::numbers::sqrt3), all(offset / std::numbers::sqrt3));
  };
  for (std::size_t i = 0; i < rows; i += hn::Lanes(tag)) {
    const auto v = hn::LoadU(tag, volts + i);
    const auto t = hn::LoadU(tag, celsius + i);
    const auto size = hn::Abs(v);
    const auto u_v = hn::IfThenElse(
        hn::Le(size, all(1)), line(size, 40e-6, 7e-6),
        hn::IfThenElse(hn::Le(size, all(10)), line(size, 35e-6, 50e-6), line(size, 45e-6, 600e-6)));
    const auto inverse = hn::Div(all(1), hn::MulAdd(hn::Sub(t, all(20)), all(3.93e-3), all(1)));
    const auto current = hn::Mul(hn::Mul(v, all(10)), inverse);
    const auto p = hn::Mul(current, v);
    const auto of_meter = hn::Mul(hn::Add(current, current), u_v);
    const auto of_probe =
        hn::Mul(hn::Mul(p, inverse), line(hn::Abs(t), 3.93e-3 * 0.002, 3.93e-3 * 0.15));
    const auto of_resistor = hn::Mul(p, all(1e-5));
    hn::StoreU(p, tag, power + i);
    hn::StoreU(
        hn::Sqrt(hn::MulAdd(of_meter, of_meter,
                            hn::MulAdd(of_probe, of_probe, hn::Mul(of_resistor, of_resistor)))),
        tag, u + i);
  }
}

}  // namespace
}  // namespace leafwise::test::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace leafwise::test {

HWY_EXPORT(hall_loop);

void hall_by_hand(const double* volts, const double* celsius, double* power, double* u,
                  std::size_t rows) {
  HWY_DYNAMIC_DISPATCH(hall_loop)(volts, celsius, power, u, rows);
}

}  // namespace leafwise::test
#endif
