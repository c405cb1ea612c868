#pragma once

// A result is stored in three parts. Its figures change with each sample. Its outline (the leaves,
// the channels and the measurand) and its remarks (the reason and warnings) seldom do, so each is
// stored once, as JSON.

#include <span>
#include <string>
#include <vector>

#include "ncap/host/evaluate/report.hpp"

namespace leafwise::ncap {

std::string outline_of(const Outcome& outcome);
/// For two outcomes of one measurand. It is faster than writing the outline.
bool have_one_outline(const Outcome& a, const Outcome& b);
/// The component and the share of each leaf of the outline, then r for each correlated pair, and
/// then u_conservative where there is one.
std::vector<double> stored_figures(const Outcome& outcome);

struct Remarks {
  std::string reason;
  std::vector<Warning> warnings;
  /// The labels of the leaves that a reading has brought from another host.
  std::vector<std::string> relayed;
  /// As Conformity::reason.
  std::string blocked_by;
};

/// Empty where there are none.
std::string write_remarks(const Remarks& remarks);
Remarks read_remarks(const std::string& json);

class ResultOutline {
 public:
  ResultOutline(const std::string& name, const std::string& json);

  /// Adds all that follows from the outline to an outcome, which then points into this.
  void fill(std::span<const double> figures, Outcome& outcome) const;

 private:
  teds::Measurand measurand_;
  Outcome blank_;
};

}  // namespace leafwise::ncap
