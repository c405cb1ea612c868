#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "common/text/words.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/property.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

/// y = Σ k·x, read by converters with offset, gain and linearity, and by meters with a total error.
struct RandomRig {
  struct Reading {
    double k;
    double x;
  };

  struct Instrument {
    bool is_converter;
    double offset;
    double gain;
    double linearity;
    std::vector<Reading> readings;
  };

  RandomRig() {
    for (int i = pick(1, 4); i > 0; --i) {
      Instrument& added = instruments.emplace_back(Instrument{
          pick(0, 2) > 0, pick_real(1e-4, 1e-3), pick_real(1e-5, 1e-4), pick_real(1e-4, 1e-3), {}});
      for (int j = added.is_converter ? pick(1, 3) : 1; j > 0; --j) {
        added.readings.push_back({pick_real(-3, 3), pick_real(-10, 10)});
      }
    }
  }

  /// Didenko's equation 11.
  [[nodiscard]] double worst_case() const {
    double sum = 0;
    for (const auto& [is_converter, offset, gain, linearity, readings] : instruments) {
      double k_sum = 0;
      double kx_sum = 0;
      for (const auto& [k, x] : readings) {
        k_sum += k;
        kx_sum += k * x;
        sum += std::abs(k) * (is_converter ? linearity : offset + (gain * std::abs(x)));
      }
      sum += is_converter ? (offset * std::abs(k_sum)) + (gain * std::abs(kx_sum)) : 0;
    }
    return sum;
  }

  /// A seed other than 0 shuffles the elements and chooses other units.
  [[nodiscard]] Files files(unsigned seed) const {
    std::mt19937 random(seed);
    const auto shuffled = [&](Strings items, const char* separator) {
      std::shuffle(items.begin(), seed == 0 ? items.begin() : items.end(), random);
      return text::join(items, separator);
    };
    const auto unit = [&] {
      const std::array<std::pair<const char*, double>, 3> units{
          {{"V", 1}, {"mV", 1e3}, {"kV", 1e-3}}};
      return units.at(seed == 0 ? 0 : random() % 3);
    };
    Files files;
    Strings model;
    Strings sum;
    for (std::size_t i = 0; i < instruments.size(); ++i) {
      const auto& [is_converter, offset, gain, linearity, readings] = instruments[i];
      const auto [own, per_volt] = unit();
      const std::string terms =
          is_converter
              ? shuffled({fmt::format(R"(<Offset limit="{}"/>)", offset * per_volt),
                          fmt::format(R"(<Gain limit="{} ppm"/>)", gain * 1e6),
                          fmt::format(R"(<Linearity limit="{} V"/>)", linearity)},
                         "")
              : fmt::format(R"(<Total limit="{} mV + {}% of reading"/>)", offset * 1e3, gain * 100);
      Strings device{fmt::format(R"(<Accuracy name="adc" unit="{}">{}</Accuracy>)", own, terms)};
      for (std::size_t j = 0; j < readings.size(); ++j) {
        const std::string name = fmt::format("x{}_{}", i, j);
        const auto [raw, raw_per_volt] = unit();
        device.push_back(fmt::format(
            R"(<Channel name="{0}" role="{0}" unit="{1}" accuracy="adc"><Source unit="{2}" value="{3}"/></Channel>)",
            name, unit().first, raw, readings[j].x * raw_per_volt));
        model.push_back(
            fmt::format(R"(<Input name="{0}" role="{0}" unit="{1}"/>)", name, unit().first));
        sum.push_back(fmt::format("{} * {}", readings[j].k, name));
      }
      files[fmt::format("d{}.xml", i)] = sim(shuffled(device, ""));
    }
    model.push_back(fmt::format(R"(<Measurand name="sum" unit="{}" expression="{}"/>)",
                                unit().first, shuffled(sum, " + ")));
    model.emplace_back(R"(<Measurand name="y" unit="V" expression="sum"/>)");
    files["rig.xml"] = rig(shuffled(model, ""));
    return files;
  }

  std::vector<Instrument> instruments;
};

TEST(Property, TheWorstCaseIsEquation11) {
  check_property(100, [] {
    const RandomRig random;
    RC_ASSERT(
        static_cast<bool>(near(measure(random.files(0)).at("y").worst_case, random.worst_case())));
  });
}

TEST(Property, NeitherUnitsNorOrderChangeAResult) {
  check_property(60, [] {
    const RandomRig random;
    const MeasureOptions options{.monte_carlo = {{.trials = 2000}}};
    const Measured plain = measure(random.files(0), options).at("y");
    const Measured other =
        measure(random.files(static_cast<unsigned>(pick(1, 1000))), options).at("y");
    RC_ASSERT(std::abs(other.value - plain.value) < 1e-12);
    RC_ASSERT(static_cast<bool>(near(other.components, plain.components)));
    RC_ASSERT(static_cast<bool>(near(other.worst_case, plain.worst_case)));
    RC_ASSERT(std::abs(other.monte_carlo.symmetric.low - plain.monte_carlo.symmetric.low) < 1e-12);
    RC_ASSERT(other.codes == plain.codes);
  });
}

TEST(Property, MonteCarloAgreesWithALinearModel) {
  check_property(40, [] {
    // The normal leaves have one common factor, so rᵢⱼ = fᵢ·fⱼ is always possible.
    std::string model;
    std::string sum = "0";
    std::vector<double> factors;
    for (int i = 0, count = pick(1, 4); i < count; ++i) {
      factors.push_back(pick_real(-1, 1));
      model += fmt::format(
          R"(<Quantity name="n{0}" value="1" standard="{1}"/><Quantity name="b{0}" value="1" limit="{2}" distribution="{3}"/>)",
          i, pick_real(0.1, 2), pick_real(0.1, 2),
          Strings{"rectangular", "triangular", "arcsine"}[static_cast<std::size_t>(pick(0, 2))]);
      sum += fmt::format(" + {0} * n{1} + b{1}", pick_real(-3, 3), i);
      for (std::size_t j = 0; j + 1 < factors.size(); ++j) {
        model += fmt::format(R"(<Correlation between="n{}" and="n{}" r="{}"/>)", i, j,
                             factors.back() * factors[j]);
      }
    }
    constexpr std::size_t trials = 100'000;
    const Measured y =
        measure({{"rig.xml",
                  rig(model + fmt::format(R"(<Measurand name="y" expression="{}"/>)", sum))}},
                {.monte_carlo = {{trials, static_cast<std::uint64_t>(pick(0, 1000))}}})
            .at("y");
    RC_ASSERT(std::abs(y.monte_carlo.u - y.u) < 4.5 * y.u / std::sqrt(2.0 * trials));
    RC_ASSERT(std::abs(y.monte_carlo.mean - y.value) < 4.5 * y.u / std::sqrt(1.0 * trials));
  });
}

/// How often the 95 % interval of a mean of five normal readings holds the true value.
double coverage(const char* terms) {
  constexpr int channels = 200;
  constexpr int rigs = 25;
  std::mt19937_64 random(1451);
  std::normal_distribution<double> reading(10, 1);
  int covered = 0;
  for (int n = 0; n < rigs; ++n) {
    std::string device;
    std::string model;
    for (int i = 0; i < channels; ++i) {
      std::string values;
      for (int k = 0; k < 5; ++k) {
        values += fmt::format("{} ", reading(random));
      }
      device += fmt::format(
          R"(<Channel name="c{0}" role="c{0}"><Source values="{1}"/><Accuracy>{2}</Accuracy></Channel>)",
          i, values, terms);
      model += fmt::format(
          R"x(<Input name="x{0}" role="c{0}"/><Measurand name="y{0}" expression="mean(x{0}, 5)"/>)x",
          i);
    }
    for (const auto& [name, y] : measure({{"daq.xml", sim(device)}, {"rig.xml", rig(model)}})) {
      covered += std::abs(y.value - 10) <= y.expanded ? 1 : 0;
    }
  }
  return static_cast<double>(covered) / (channels * rigs);
}

TEST(Property, TheIntervalOfAMeanOfFiveCovers95Percent) {
  // 5000 intervals estimate it to 0.003.
  EXPECT_NEAR(coverage(""), 0.95, 0.01);
  EXPECT_GE(coverage(R"(<Noise standard="1"/>)"), 0.95);
}

}  // namespace
}  // namespace leafwise::test
