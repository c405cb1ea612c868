#include "framework/expression/platinum.hpp"

#include "common/thermometry/platinum.hpp"

namespace leafwise {
namespace {

class PlatinumTemperature final : public Kernel {
 public:
  [[nodiscard]] std::string name() const override {
    return "rtd(), which holds from -200 to 850 °C,";
  }

  void evaluate(std::size_t rows, std::span<const double* const> operands, double* output,
                std::span<double* const> partials) const override {
    for (std::size_t row = 0; row < rows; ++row) {
      const thermometry::Platinum probe{operands[1][row], operands[2][row], operands[3][row]};
      const double t = output[row] = probe.temperature(operands[0][row]);
      for (std::size_t k = 0; k < partials.size(); ++k) {
        partials[k][row] =
            (k == 0 ? 1 : -thermometry::Platinum::terms(t).at(k - 1)) / probe.slope(t);
      }
    }
  }
};

}  // namespace

std::shared_ptr<const Kernel> platinum_temperature() {
  return std::make_shared<PlatinumTemperature>();
}

}  // namespace leafwise
