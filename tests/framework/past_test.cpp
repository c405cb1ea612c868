#include "framework/measure/past.hpp"

#include <numeric>

#include "tests/support/expect.hpp"
#include "tests/support/property.hpp"

namespace leafwise::test {
namespace {

LeafPtr persisting(const char* label, Persistence persistence) {
  const auto leaf = make_leaf(label, Identity::global(label), Size::standard(1));
  leaf->persistence = persistence;
  return leaf;
}

TEST(Past, AMovingWindowEqualsOneSummedAfreshEvenAfterAHugeReading) {
  const LeafPtr gain = persisting("gain", Persistence::same);
  const LeafPtr total = persisting("total", Persistence::unknown);
  check_property(40, [&] {
    const auto length = static_cast<std::size_t>(pick(2, 40));
    const double scale = std::pow(10.0, 170 * pick(-1, 1));
    Past past;
    std::deque<double> values;
    for (std::uint64_t k = 1; k <= 4 * length; ++k) {
      const double x = values.emplace_back(k == length ? 1e30 : pick_real(-1, 3));
      past.push({{.value = scale * x, .components = {{gain, x}, {total, x}}}, k, k});
      if (values.size() > length) {
        values.pop_front();
        past.drop_oldest();
      }
      if (k < 2 * length) {
        continue;
      }
      // GUM 4.2, in two passes.
      const auto n = static_cast<double>(length);
      const double mean = std::accumulate(values.begin(), values.end(), 0.0) / n;
      double squares = 0;
      double magnitudes = 0;
      for (const double value : values) {
        squares += (value - mean) * (value - mean);
        magnitudes += std::abs(value);
      }
      const Estimate found =
          past.sums().mean({"x", "", length}, {Occasion::Kind::mean}, "").estimate;
      const std::string suffix = "#mean" + std::to_string(length);
      RC_ASSERT(std::abs((found.value / scale) - mean) < 1e-14);
      RC_ASSERT(std::abs(component_of("gain", found.components) - mean) < 1e-14);
      RC_ASSERT(near(component_of("total" + suffix, found.components),
                     std::copysign(magnitudes / n, values.front()), 1e-13));
      RC_ASSERT(near(component_of("x/scatter" + suffix, found.components) / scale,
                     std::sqrt(squares / (n * (n - 1))), 1e-11));
    }
  });
}

}  // namespace
}  // namespace leafwise::test
