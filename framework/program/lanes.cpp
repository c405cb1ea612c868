#include "framework/program/lanes.hpp"

#include <limits>
#include <type_traits>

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
    const auto times = [zero](V a, V b) {
      return hn::IfThenZeroElse(hn::Or(hn::Eq(a, zero), hn::Eq(b, zero)), hn::Mul(a, b));
    };
    const auto first_if = [](auto holds, V a, V b) {
      return hn::IfThenElse(hn::Or(holds, hn::IsNaN(a)), a, b);
    };
    switch (step.op) {
      case Op::note:
        return each(step, [](V a) { return a; });
      case Op::pick:
        return each(step, [choice = hn::Set(tag, step.index)](V a, V b, V c) {
          return hn::IfThenElse(hn::Eq(a, choice), b, c);
        });
      case Op::add:
        return each(step, [](V a, V b) { return hn::Add(a, b); });
      case Op::subtract:
        return each(step, [](V a, V b) { return hn::Sub(a, b); });
      case Op::multiply:
        return fused(step, [](V a, V b) { return hn::Mul(a, b); });
      case Op::multiply_or_zero:
        return fused(step, times);
      case Op::divide:
        return each(step, [](V a, V b) { return hn::Div(a, b); });
      case Op::min:
        return each(step, [&](V a, V b) { return first_if(hn::Le(a, b), a, b); });
      case Op::max:
        return each(step, [&](V a, V b) { return first_if(hn::Ge(a, b), a, b); });
      case Op::less:
        return plus_third(
            step, [](V a, V b) { return hn::IfThenElseZero(hn::Lt(a, b), hn::Set(tag, 1)); });
      case Op::nan_unless_finite:
        return each(step, [](V a, V b) { return hn::Add(a, hn::Sub(b, b)); });
      case Op::bit_or:
        return each(step, [](V a, V b) { return hn::Or(a, b); });
      case Op::negate:
        return each(step, [](V a) { return hn::Neg(a); });
      case Op::abs:
        return each(step, [](V a) { return hn::Abs(a); });
      case Op::sqrt:
        return each(step, [](V a) { return hn::Sqrt(a); });
      case Op::checked_sqrt:
        return each(step, [](V a) {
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

  template <class F>
  HWY_INLINE bool plus_third(const Instruction& step, F f) const {
    return step.adds ? each(step, [f](V a, V b, V c) { return hn::Add(f(a, b), c); })
                     : each(step, f);
  }

  template <class F>
  HWY_INLINE bool fused(const Instruction& step, F f) const {
    return step.squares ? plus_third(step, [f](V a, V b) { return hn::Mul(f(a, b), f(a, b)); })
                        : plus_third(step, f);
  }

  /// `f` takes as many operands as it needs. Each that is constant stays in a register, which takes
  /// one loop for each such choice.
  template <class F, class... Operands>
  HWY_INLINE bool each(const Instruction& step, F f, Operands... operands) const {
    if constexpr (std::is_invocable_v<F, decltype(operands(0))...>) {
      double* y = columns_ + step.y;
      const std::size_t rows = rows_;
      const std::size_t lanes = hn::Lanes(tag);
      std::size_t i = 0;
      for (; hn::MaxLanes(tag) > 1 && i + (4 * lanes) <= rows; i += 4 * lanes) {
        hn::Store(f(operands(i)...), tag, y + i);
        hn::Store(f(operands(i + lanes)...), tag, y + i + lanes);
        hn::Store(f(operands(i + (2 * lanes))...), tag, y + i + (2 * lanes));
        hn::Store(f(operands(i + (3 * lanes))...), tag, y + i + (3 * lanes));
      }
      for (; i < rows; i += lanes) {
        hn::Store(f(operands(i)...), tag, y + i);
      }
      return true;
    } else {
      constexpr std::size_t next = sizeof...(operands);
      const double* x = columns_ + step.x[next];
      if constexpr (hn::MaxLanes(tag) > 1) {
        if (((step.constants >> next) & 1U) != 0) {
          return each(step, f, operands..., [all = hn::Set(tag, *x)](std::size_t) { return all; });
        }
      }
      return each(step, f, operands..., [x](std::size_t i) { return hn::Load(tag, x + i); });
    }
  }

  double* columns_;
  std::size_t rows_;
};

// NOLINTBEGIN(readability-non-const-parameter): it does not see into the template.
template <std::size_t width>
HWY_INLINE const Instruction* run_all(const Instruction* next, const Instruction* end,
                                      double* columns, std::size_t rows) {
  const Lanes<hn::CappedTag<double, width>> lanes(columns, rows);
  while (next != end && lanes.run(*next)) {
    ++next;
  }
  return next;
}
// NOLINTEND(readability-non-const-parameter)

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
