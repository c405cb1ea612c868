#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "framework/measure/block_measurement.hpp"
#include "ncap/host/evaluate/session.hpp"

namespace leafwise::ncap {

/// The column that gives a channel's raw readings.
struct Binding {
  ChannelId channel;
  std::size_t column;
  /// From the column's unit to that of the raw reading.
  Affine conversion;
  /// Whether the user has stated that, so that the log has no say.
  bool is_unit_stated = false;
  /// About its unit. They go with each reading.
  std::vector<Warning> warnings;
};

/// One result of one row. It holds until the next is given.
struct Answer {
  Figures figures;
  std::span<const Component> components;
  std::span<const ComponentPart> parts;
  /// Only for a row that has no value.
  std::string_view reason;
  /// Else it was worked out on its own, which is slower.
  bool is_from_block = false;
};

struct RawColumns {
  std::size_t rows = 0;
  /// One for each binding. A missing reading is NaN, and an overload infinite.
  std::span<const std::vector<double>> values;
  /// One for each row. Without any, the clock's time counts.
  std::span<const Time> times;
};

/// Turns rows of readings into results, as the live rig would have. It takes them a block at a time
/// once it can: where there is no mean, and every tare has been taken. It belongs to one thread.
class RowEvaluator {
 public:
  struct Options {
    BlockMeasurement::Detail detail = BlockMeasurement::Detail::remarks;
    /// 0 for a good size.
    std::size_t block_rows = 0;
  };

  RowEvaluator(const Session& session, std::span<const Binding> bindings, const Options& options);
  /// For a further thread, once it is settled.
  RowEvaluator(const RowEvaluator& other);
  RowEvaluator& operator=(const RowEvaluator&) = delete;
  ~RowEvaluator() = default;

  /// Whether rows no longer depend on those before.
  [[nodiscard]] bool is_settled() const { return session_.is_settled(); }

  /// Row by row, and within a row in the order of the results.
  using Take = std::function<void(std::size_t row, std::size_t result, const Answer&)>;
  void evaluate(const RawColumns& columns, const Take& take);

 private:
  [[nodiscard]] Time time_of(const RawColumns& columns, std::size_t row) const;
  void make_block();
  void fill_block(const RawColumns& columns, std::size_t first, std::size_t count);
  void feed(const RawColumns& columns, std::size_t row);
  Answer live_answer(std::size_t result);

  Session session_;
  std::span<const Binding> bindings_;
  Options options_;
  Sample sample_;
  Time clock_;
  Estimate estimate_;
  std::unique_ptr<BlockMeasurement> block_;
};

}  // namespace leafwise::ncap
