#include "framework/host/kernels.hpp"

#include <algorithm>

#include "framework/host/device.hpp"

namespace leafwise::host {
namespace {

class SensorComponent final : public Kernel {
 public:
  SensorComponent(PluginChannel channel, std::string label)
      : channel_(std::move(channel)), label_(std::move(label)) {}

  [[nodiscard]] std::string name() const override { return channel_.name; }

  /// It is a size, so its partials are never used.
  void evaluate(std::size_t rows, std::span<const double* const> operands, double* output,
                std::span<double* const> /*partials*/) const override {
    const leafwise_block block{sizeof(block), rows, operands[1], operands[0], nullptr, nullptr};
    channel_.device->uncertainty(channel_.index, label_, block, output);
  }

 private:
  PluginChannel channel_;
  std::string label_;
};

class ModuleOutput final : public Kernel {
 public:
  ModuleOutput(PluginChannel channel, std::vector<ModuleLeaf> leaves, bool is_linear)
      : channel_(std::move(channel)), leaves_(std::move(leaves)), is_linear_(is_linear) {}

  [[nodiscard]] std::string name() const override { return channel_.name; }

  void evaluate(std::size_t rows, std::span<const double* const> operands, double* output,
                std::span<double* const> partials) const override {
    const std::size_t first_leaf = operands.size() - leaves_.size();
    std::vector<double> z(leaves_.size() * rows);
    std::vector<const double*> deviations;
    for (std::size_t j = 0; j < leaves_.size(); ++j) {
      const double* scaled = operands[first_leaf + j];
      std::transform(scaled, scaled + rows, &z[j * rows],
                     [&](double x) { return x / leaves_[j].scale; });
      deviations.push_back(&z[j * rows]);
    }
    const leafwise_block block{sizeof(block),    rows, nullptr, operands[0], operands.data() + 1,
                               deviations.data()};
    // What the plugin leaves unfilled must not read as an answer.
    std::fill_n(output, rows, no_value);
    for (double* column : partials.subspan(partials.empty() ? 0 : 1)) {
      std::fill_n(column, rows, no_value);
    }
    const Device& device = *channel_.device;
    device.evaluate(channel_.index, block, output,
                    partials.empty() ? nullptr : partials.data() + 1);
    if (partials.empty() && !is_linear_) {
      return;
    }
    std::vector<double> components(rows);
    for (std::size_t j = 0; j < leaves_.size(); ++j) {
      device.uncertainty(channel_.index, leaves_[j].label, block, components.data());
      for (std::size_t row = 0; row < rows; ++row) {
        output[row] += is_linear_ ? components[row] * deviations[j][row] : 0;
        if (!partials.empty()) {
          partials[first_leaf + j][row] = components[row] / leaves_[j].scale;
        }
      }
    }
  }

 private:
  PluginChannel channel_;
  std::vector<ModuleLeaf> leaves_;
  bool is_linear_;
};

}  // namespace

std::shared_ptr<const Kernel> sensor_component(PluginChannel channel, std::string label) {
  return std::make_shared<SensorComponent>(std::move(channel), std::move(label));
}

std::shared_ptr<const Kernel> module_output(PluginChannel channel, std::vector<ModuleLeaf> leaves,
                                            bool is_linear) {
  return std::make_shared<ModuleOutput>(std::move(channel), std::move(leaves), is_linear);
}

}  // namespace leafwise::host
