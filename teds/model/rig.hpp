#pragma once

#include <optional>
#include <string>
#include <vector>

#include "framework/gum/conformity.hpp"
#include "teds/model/model.hpp"

namespace leafwise::teds {

struct Series {
  Place place;
  std::string name;
  Unit unit;
  std::vector<double> values;
};

struct Measurand {
  Place place;
  std::string name;
  Expression expression;
  /// None for the coherent SI unit.
  std::optional<Unit> unit;
  Tolerance tolerance;
};

struct Rig {
  Place place;
  std::string name;
  std::string description;
  Coverage coverage;
  Model model;
  /// Each is a set of simultaneous series.
  std::vector<std::vector<Series>> observations;
  std::vector<Measurand> measurands;
};

}  // namespace leafwise::teds
