#pragma once

// The CSV that `ncap batch` writes.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "ncap/host/evaluate/row_evaluator.hpp"

namespace leafwise::ncap {

struct TableOptions {
  bool has_expanded = false;
  bool has_worst_case = false;
  /// The labels of the leaves whose components it shows.
  std::vector<std::string> components;
  bool has_conservative = false;
  bool has_conformity = false;
};

/// Each line is a time, if there is one, any cells of the log, and then those of each result. Each
/// cell is followed by a comma, until the line is ended.
class Table {
 public:
  /// Refuses a label that the rig does not have.
  Table(const Assembly& assembly, const Coverage& coverage, TableOptions options, bool has_periods);

  [[nodiscard]] BlockMeasurement::Detail detail() const;
  /// `kept` are the headings of the log's own columns.
  [[nodiscard]] std::string header(bool has_time, const std::vector<std::string>& kept,
                                   bool has_counts) const;

  /// As the log has it, but with a decimal point where it is a number.
  static void add_cell(std::string& line, std::string_view cell, std::string_view clock,
                       bool has_decimal_commas);
  void add_result(std::string& line, std::size_t result, const Answer& answer) const;
  static void add_count(std::string& line, std::size_t count);
  static void end_line(std::string& line) { line.back() = '\n'; }

 private:
  [[nodiscard]] double coverage_factor_at(double dof) const;

  const Assembly& assembly_;
  Coverage coverage_;
  /// At infinite degrees of freedom.
  double usual_k_;
  TableOptions options_;
};

}  // namespace leafwise::ncap
