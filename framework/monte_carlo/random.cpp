#include "framework/monte_carlo/random.hpp"

#include <algorithm>
#include <numbers>

#include "framework/gum/distribution.hpp"
#include "framework/hash.hpp"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "framework/monte_carlo/random.cpp"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace leafwise::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t generators = RandomStream::generators;
constexpr hn::CappedTag<double, generators> reals;
constexpr hn::CappedTag<std::uint64_t, generators> words;
using Reals = hn::Vec<decltype(reals)>;
using Words = hn::Vec<decltype(words)>;

/// As many generators as a vector has lanes.
class Xoshiro {
 public:
  explicit Xoshiro(const std::uint64_t* state)
      : a_(hn::LoadU(words, state)),
        b_(hn::LoadU(words, state + generators)),
        c_(hn::LoadU(words, state + (2 * generators))),
        d_(hn::LoadU(words, state + (3 * generators))) {}

  void save(std::uint64_t* state) const {
    hn::StoreU(a_, words, state);
    hn::StoreU(b_, words, state + generators);
    hn::StoreU(c_, words, state + (2 * generators));
    hn::StoreU(d_, words, state + (3 * generators));
  }

  /// Uniform on [−1, 1).
  HWY_INLINE Reals next() {
    const Words bits = hn::Add(hn::RotateRight<64 - 23>(hn::Add(a_, d_)), a_);
    const Words shifted = hn::ShiftLeft<17>(b_);
    c_ = hn::Xor(c_, a_);
    d_ = hn::Xor(d_, b_);
    b_ = hn::Xor(b_, c_);
    a_ = hn::Xor(a_, d_);
    c_ = hn::Xor(c_, shifted);
    d_ = hn::RotateRight<64 - 45>(d_);
    // They become the fraction of a number from 2 to 4.
    return hn::Sub(hn::Or(hn::BitCast(reals, hn::ShiftRight<12>(bits)), hn::Set(reals, 2)),
                   hn::Set(reals, 3));
  }

 private:
  Words a_;
  Words b_;
  Words c_;
  Words d_;
};

HWY_INLINE Reals next_bounded(Distribution distribution, Xoshiro& source) {
  const Reals z = source.next();
  if (distribution == Distribution::triangular) {
    return hn::Mul(hn::Add(z, source.next()), hn::Set(reals, 0.5));
  }
  return distribution == Distribution::arcsine
             ? hn::Sin(reals, hn::Mul(z, hn::Set(reals, std::numbers::pi / 2)))
             : z;
}

void fill_column(std::uint64_t* state, Distribution distribution, double* column,
                 std::size_t rows) {
  const Reals half_width = hn::Set(reals, half_width_factor(distribution));
  for (std::size_t lane = 0; lane < generators; lane += hn::Lanes(reals)) {
    Xoshiro source(state + lane);
    for (std::size_t row = 0; row < rows; row += RandomStream::batch) {
      double* first = column + row + lane;
      if (distribution != Distribution::normal) {
        hn::StoreU(hn::Mul(next_bounded(distribution, source), half_width), reals, first);
        hn::StoreU(hn::Mul(next_bounded(distribution, source), half_width), reals,
                   first + generators);
        continue;
      }
      const Reals a = hn::Mul(hn::Sub(hn::Set(reals, 1), source.next()), hn::Set(reals, 0.5));
      const Reals b = hn::Mul(source.next(), hn::Set(reals, std::numbers::pi));
      const Reals radius = hn::Sqrt(hn::Abs(hn::Mul(hn::Log(reals, a), hn::Set(reals, 2))));
      hn::StoreU(hn::Mul(radius, hn::Cos(reals, b)), reals, first);
      hn::StoreU(hn::Mul(radius, hn::Sin(reals, b)), reals, first + generators);
    }
    source.save(state + lane);
  }
}

}  // namespace
}  // namespace leafwise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace leafwise {

HWY_EXPORT(fill_column);

RandomStream::RandomStream(std::uint64_t seed) {
  std::uint64_t count = 0;
  std::ranges::generate(state_, [&] { return mix(seed, count++); });
}

void RandomStream::fill(Distribution distribution, double* column, std::size_t rows) {
  HWY_DYNAMIC_DISPATCH(fill_column)(state_.data(), distribution, column, rows);
}

}  // namespace leafwise
#endif
