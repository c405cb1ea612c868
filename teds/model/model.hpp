#pragma once

// What a rig and a channel both may declare.

#include <optional>
#include <string>
#include <vector>

#include "common/text/diagnostics.hpp"
#include "framework/expression/parser.hpp"
#include "framework/units/unit.hpp"
#include "leafwise/size.hpp"

namespace leafwise::teds {

struct Input {
  Place place;
  std::string name;
  std::string role;
  Unit unit;
};

struct Quantity {
  Place place;
  std::string name;
  double value = 0;
  Unit unit;
  std::optional<Size> size;
  /// Empty unless the leaf is global.
  std::string global_label;
  /// Its size is only the rounding of a stored figure, and says nothing of accuracy.
  bool is_rounded = false;
  std::string description;
  /// Says how its size was read, if that has a second reading.
  std::string doubt;

  [[nodiscard]] bool states_accuracy() const { return size && !is_rounded; }
};

struct Correlation {
  Place place;
  std::string between;
  std::string other;
  double r = 0;
};

struct Ensemble {
  Place place;
  std::vector<std::string> members;
};

struct Model {
  std::vector<Input> inputs;
  std::vector<Quantity> quantities;
  std::vector<Correlation> correlations;
  std::vector<Ensemble> ensembles;
  /// Names whose elements had errors. What uses them is passed over without a second message.
  std::vector<std::string> faulty_names;
};

}  // namespace leafwise::teds
