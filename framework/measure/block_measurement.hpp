#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "framework/measure/measurement.hpp"
#include "framework/measure/result.hpp"

namespace leafwise {

/// Gives what a Measurement would, for a block of samples at a time. It leaves to the
/// Measurement the irregular rows (unrolled.hpp), and those that may be nonlinear (remainder.hpp).
/// It belongs to one thread.
class BlockMeasurement {
 public:
  /// Each adds to the one before.
  enum class Detail { u, remarks, components, dof_and_worst_case };

  /// The inputs that are not `varying`, tares among them, stay as in the measurement's last
  /// sample. There must be no mean. A `capacity` of 0 takes a good one.
  BlockMeasurement(const Measurement& measurement, std::span<const NodeId> varying,
                   std::span<const NodeId> outputs, Detail detail, std::size_t capacity = 0);
  BlockMeasurement(const BlockMeasurement&) = delete;
  BlockMeasurement& operator=(const BlockMeasurement&) = delete;
  ~BlockMeasurement();

  [[nodiscard]] std::size_t capacity() const { return capacity_; }
  /// The column to fill, with NaN for a reading that has no value. Null if nothing needs it.
  [[nodiscard]] double* input(std::size_t index) const { return inputs_[index]; }
  void evaluate(std::size_t rows) { evaluator_->forward(rows); }

  [[nodiscard]] const double* values(std::size_t output) const;
  /// NaN in an irregular row. They are u only where no leaves are correlated.
  [[nodiscard]] const double* uncertainties(std::size_t output) const;

  /// Nothing for a row that is left to the Measurement. It needs Detail::remarks.
  std::optional<Figures> figures(std::size_t output, std::size_t row);
  /// Those of the last row that figures() gave for the output, without the ones that cancel.
  /// Without Detail::components there may be none.
  [[nodiscard]] std::span<const Component> components(std::size_t output) const;
  [[nodiscard]] std::span<const ComponentPart> parts(std::size_t output) const;

 private:
  struct Budget;
  struct Output;

  Detail detail_;
  std::size_t capacity_;
  std::unique_ptr<const Program> program_;
  std::unique_ptr<Evaluator> evaluator_;
  std::vector<double*> inputs_;
  std::vector<Output> outputs_;
};

}  // namespace leafwise
