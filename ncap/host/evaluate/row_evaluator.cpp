#include "ncap/host/evaluate/row_evaluator.hpp"

#include <algorithm>
#include <cmath>

#include "framework/measure/result.hpp"

namespace leafwise::ncap {
namespace {

Status status_of_cell(double value) {
  if (std::isfinite(value)) {
    return Status::good;
  }
  return std::isnan(value) ? Status::missing : Status::overload;
}

}  // namespace

RowEvaluator::RowEvaluator(const Session& session, std::span<const Binding> bindings,
                           const Options& options)
    : session_(session.fork()),
      bindings_(bindings),
      options_(options),
      sample_{.readings = std::vector<host::Reading>(session.assembly().channels.size())},
      clock_(now()) {
  for (const Binding& binding : bindings) {
    sample_.readings[binding.channel].warnings = binding.warnings;
  }
}

RowEvaluator::RowEvaluator(const RowEvaluator& other)
    : RowEvaluator(other.session_, other.bindings_, other.options_) {}

Time RowEvaluator::time_of(const RawColumns& columns, std::size_t row) const {
  return columns.times.empty() ? clock_ : columns.times[row];
}

/// Its inputs are the sample's time, and then the value, status and time of each reading.
void RowEvaluator::make_block() {
  const Assembly& assembly = session_.assembly();
  std::vector<NodeId> varying{assembly.time};
  for (const Binding& binding : bindings_) {
    const ReadingInputs& inputs = assembly.reading_of(binding.channel);
    varying.insert(varying.end(), {inputs.value, inputs.status, inputs.time});
  }
  // That sets the inputs that stay as they are, such as those of channels without a column.
  session_.feed(sample_);
  block_ =
      std::make_unique<BlockMeasurement>(session_.measurement(), varying, assembly.output_nodes(),
                                         options_.detail, options_.block_rows);
}

void RowEvaluator::fill_block(const RawColumns& columns, std::size_t first, std::size_t count) {
  const auto fill = [&](std::size_t input, const auto& of_row) {
    double* column = block_->input(input);
    for (std::size_t i = 0; column != nullptr && i < count; ++i) {
      column[i] = of_row(first + i);
    }
  };
  const auto time = [&](std::size_t row) { return microseconds(time_of(columns, row)); };
  fill(0, time);
  for (std::size_t i = 0; i < bindings_.size(); ++i) {
    const std::vector<double>& cells = columns.values[i];
    const Affine conversion = bindings_[i].conversion;
    fill((3 * i) + 1, [&](std::size_t row) {
      return std::isfinite(cells[row]) ? conversion(cells[row]) : no_value;
    });
    fill((3 * i) + 2,
         [&](std::size_t row) { return static_cast<double>(status_of_cell(cells[row])); });
    fill((3 * i) + 3, time);
  }
}

void RowEvaluator::feed(const RawColumns& columns, std::size_t row) {
  sample_.time = time_of(columns, row);
  for (std::size_t i = 0; i < bindings_.size(); ++i) {
    host::Reading& reading = sample_.readings[bindings_[i].channel];
    reading.status = status_of_cell(columns.values[i][row]);
    reading.value = bindings_[i].conversion(columns.values[i][row]);
  }
  session_.feed(sample_);
}

Answer RowEvaluator::live_answer(std::size_t result) {
  estimate_ = session_.estimate(session_.assembly().outputs[result]);
  return {figures_of(estimate_), estimate_.components, estimate_.parts, estimate_.reason};
}

void RowEvaluator::evaluate(const RawColumns& columns, const Take& take) {
  const std::size_t results = session_.assembly().outputs.size();
  std::size_t block_start = 0;
  std::size_t block_end = 0;
  for (std::size_t row = 0; row < columns.rows; ++row) {
    if (!block_ && is_settled()) {
      make_block();
    }
    if (block_ && row >= block_end) {
      block_start = row;
      block_end = std::min(row + block_->capacity(), columns.rows);
      fill_block(columns, row, block_end - row);
      block_->evaluate(block_end - row);
    }
    bool is_fed = false;
    for (std::size_t result = 0; result < results; ++result) {
      if (const auto figures = block_ ? block_->figures(result, row - block_start) : std::nullopt) {
        take(row, result, {*figures, block_->components(result), block_->parts(result), {}, true});
        continue;
      }
      if (!std::exchange(is_fed, true)) {
        feed(columns, row);
      }
      take(row, result, live_answer(result));
    }
  }
}

}  // namespace leafwise::ncap
