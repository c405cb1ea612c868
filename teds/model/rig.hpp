#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "framework/gum/component.hpp"
#include "framework/gum/conformity.hpp"
#include "teds/model/model.hpp"

namespace leafwise::teds {

struct Series {
  Place place;
  std::string name;
  Unit unit;
  std::vector<double> values;
  /// Says how they were read, if they have a second reading.
  std::string doubt;
};

/// A quantity from an archive of the GUM Tree Calculator.
struct Archived {
  Place place;
  std::string name;
  Unit unit;
  std::filesystem::path file;
  double value = 0;
  std::vector<Component> components;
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
  std::vector<Archived> archived;
  /// All that it imports, sound or not.
  std::vector<std::filesystem::path> archives;
};

}  // namespace leafwise::teds
