#include "framework/expression/thermocouple.hpp"

#include <fmt/core.h>

#include "common/text/words.hpp"
#include "common/thermometry/its90.hpp"

namespace leafwise {
namespace {

class ThermocoupleTemperature final : public Kernel {
 public:
  explicit ThermocoupleTemperature(char type)
      : type_(type), range_(thermocouple::rising_range(type)) {}

  [[nodiscard]] std::string name() const override {
    return fmt::format("a thermocouple of type {}, which holds from {} to {} °C,", type_,
                       range_.low, range_.high);
  }

  void evaluate(std::size_t rows, std::span<const double* const> operands, double* output,
                std::span<double* const> partials) const override {
    const auto emf = [&](sdk::Dual celsius) { return thermocouple::emf(type_, celsius); };
    for (std::size_t row = 0; row < rows; ++row) {
      const sdk::Dual cold = emf({operands[1][row], 1});
      output[row] = thermometry::invert(emf, operands[0][row] + cold.value, range_);
      for (std::size_t k = 0; k < partials.size(); ++k) {
        partials[k][row] = (k == 0 ? 1 : cold.slope) / emf({output[row], 1}).slope;
      }
    }
  }

 private:
  char type_;
  thermometry::Interval range_;
};

}  // namespace

const std::vector<std::string>& thermocouple_functions() {
  static const std::vector<std::string> names =
      transformed(text::lower(thermocouple::letters),
                  [](char type) { return fmt::format("thermocouple_{}", type); });
  return names;
}

std::shared_ptr<const Kernel> thermocouple_temperature(const std::string& function) {
  return std::make_shared<ThermocoupleTemperature>(
      thermocouple::letters[text::lower(thermocouple::letters).find(function.back())]);
}

}  // namespace leafwise
