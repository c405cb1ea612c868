#include "framework/program/lanes.hpp"

#include <limits>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "framework/program/lanes.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace leafwise::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <class Tag>
class Lanes {
 public:
  using V = hn::Vec<Tag>;

  Lanes(double* columns, std::size_t rows) : columns_(columns), rows_(rows) {}

  /// False for what it cannot run.
  HWY_INLINE bool run(const Instruction& step) const {
    const V zero = hn::Zero(tag);
    const auto times = [&](V a, V b) {
      return hn::IfThenZeroElse(hn::Or(hn::Eq(a, zero), hn::Eq(b, zero)), hn::Mul(a, b));
    };
    const auto first_if = [](auto holds, V a, V b) {
      return hn::IfThenElse(hn::Or(holds, hn::IsNaN(a)), a, b);
    };
    switch (step.op) {
      case Op::note:
        return each(step, [](V a, V, V) { return a; });
      case Op::pick:
        return each(step, [choice = hn::Set(tag, step.index)](V a, V b, V c) {
          return hn::IfThenElse(hn::Eq(a, choice), b, c);
        });
      case Op::add:
        return each(step, [](V a, V b, V) { return hn::Add(a, b); });
      case Op::subtract:
        return each(step, [](V a, V b, V) { return hn::Sub(a, b); });
      case Op::multiply:
        return step.adds ? each(step, [](V a, V b, V c) { return hn::Add(hn::Mul(a, b), c); })
                         : each(step, [](V a, V b, V) { return hn::Mul(a, b); });
      case Op::times:
        return step.adds ? each(step, [&](V a, V b, V c) { return hn::Add(times(a, b), c); })
                         : each(step, [&](V a, V b, V) { return times(a, b); });
      case Op::divide:
        return each(step, [](V a, V b, V) { return hn::Div(a, b); });
      case Op::min:
        return each(step, [&](V a, V b, V) { return first_if(hn::Le(a, b), a, b); });
      case Op::max:
        return each(step, [&](V a, V b, V) { return first_if(hn::Ge(a, b), a, b); });
      case Op::less:
        return each(step,
                    [](V a, V b, V) { return hn::IfThenElseZero(hn::Lt(a, b), hn::Set(tag, 1)); });
      case Op::guard:
        return each(step, [](V a, V b, V) { return hn::Add(a, hn::Sub(b, b)); });
      case Op::join:
        return each(step, [](V a, V b, V) { return hn::Or(a, b); });
      case Op::negate:
        return each(step, [](V a, V, V) { return hn::Neg(a); });
      case Op::abs:
        return each(step, [](V a, V, V) { return hn::Abs(a); });
      case Op::sqrt:
        return each(step, [](V a, V, V) { return hn::Sqrt(a); });
      case Op::root:
        return each(step, [](V a, V, V) {
          const auto is_safe =
              hn::And(hn::Gt(a, hn::Set(tag, 1e-280)), hn::Lt(a, hn::Set(tag, 1e280)));
          return hn::IfThenElse(is_safe, hn::Sqrt(a),
                                hn::Set(tag, std::numeric_limits<double>::quiet_NaN()));
        });
      default:
        return false;
    }
  }

 private:
  static constexpr Tag tag{};

  /// An operand that `f` does not use is never loaded.
  template <class F>
  HWY_INLINE bool each(const Instruction& step, F f) const {
    double* y = columns_ + step.y;
    const double* a = columns_ + step.x[0];
    const double* b = columns_ + step.x[1];
    const double* c = columns_ + step.x[2];
    const std::size_t rows = rows_;
    if (hn::MaxLanes(tag) == 1 && rows == 1) {
      hn::Store(f(hn::Load(tag, a), hn::Load(tag, b), hn::Load(tag, c)), tag, y);
      return true;
    }
    // A constant is read from its first rows, which keeps the rest out of the cache.
    const auto mask = [&](unsigned i) { return std::size_t{(step.constants >> i) & 1U} - 1; };
    const std::size_t mask_a = mask(0);
    const std::size_t mask_b = mask(1);
    const std::size_t mask_c = mask(2);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < rows; i += hn::Lanes(tag)) {
      hn::Store(f(hn::Load(tag, a + (i & mask_a)), hn::Load(tag, b + (i & mask_b)),
                  hn::Load(tag, c + (i & mask_c))),
                tag, y + i);
    }
    return true;
  }

  double* columns_;
  std::size_t rows_;
};

template <std::size_t width>
HWY_INLINE const Instruction* run_all(const Instruction* next, const Instruction* end,
                                      double* columns, std::size_t rows) {
  const Lanes<hn::CappedTag<double, width>> lanes(columns, rows);
  while (next != end && lanes.run(*next)) {
    ++next;
  }
  return next;
}

const Instruction* run_block(const Instruction* begin, const Instruction* end, double* columns,
                             std::size_t rows) {
  if (rows == 1) {
    return run_all<1>(begin, end, columns, 1);
  }
  return rows < widest_lanes ? run_all<1>(begin, end, columns, rows)
                             : run_all<widest_lanes>(begin, end, columns, rows);
}

}  // namespace
}  // namespace leafwise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace leafwise {

HWY_EXPORT(run_block);

const Instruction* run_lanes(const Instruction* begin, const Instruction* end, double* columns,
                             std::size_t rows) {
  return HWY_DYNAMIC_DISPATCH(run_block)(begin, end, columns, rows);
}

}  // namespace leafwise
#endif
