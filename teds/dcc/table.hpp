#pragma once

// A certificate's results as tables, whatever shape they have in its XML.

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "common/text/diagnostics.hpp"
#include "leafwise/size.hpp"

namespace leafwise::teds::dcc {

enum class Role { none, reference, indication, error };

/// What a column's sizes are. A relativeUncertainty need not say whether it is expanded.
enum class Sizing { absolute, relative, relative_without_k };

struct Column {
  Place place;
  std::string name;
  Role role = Role::none;
  /// Its refType.
  std::string labels;
  bool is_nominal = false;
  std::string unit;
  std::vector<double> values;
  /// One for each value, or none at all.
  std::vector<Size> sizes;
  Sizing sizing = Sizing::absolute;
  /// Why its uncertainty could not be read. That matters only if it is needed.
  std::string size_fault;
  /// Why it could not be read at all. That spoils its table, and no other.
  std::string fault;
  /// A unit that is spelt otherwise than D-SI demands.
  std::string odd_unit;

  [[nodiscard]] bool is_sized() const { return !sizes.empty() || !size_fault.empty(); }
  /// In its unit. Refuses one that could not be read.
  [[nodiscard]] Size size_at(std::size_t row) const;
  /// In the coherent SI unit.
  [[nodiscard]] std::vector<double> si_values() const;

  /// Converts it to the unit of the first value.
  void add(double value, const std::string& its_unit, const std::optional<Size>& size);
  /// Refuses cells that do not fit the others.
  void add(const Column& cells);
};

struct Table {
  Place place;
  std::string name;
  /// Taken before an adjustment or a repair, so no longer true of the instrument.
  bool is_superseded = false;
  /// Its label says that it is about a material measure.
  bool is_of_measure = false;
  /// The ids that it refers to, among which may be its item's.
  std::vector<std::string> references;
  std::vector<Column> columns;
  /// What the user chooses it by.
  std::size_t number = 0;
  /// How many numbers it takes up. Stored rigs name tables by number, so lists that are joined as
  /// columns keep theirs.
  std::size_t span = 1;

  /// The first of that role, or null.
  [[nodiscard]] const Column* find(Role role) const;
  [[nodiscard]] const Column* nominal() const;
  /// The first that could not be read, or null.
  [[nodiscard]] const Column* faulty() const;
  /// It has two of the three roles, each once.
  [[nodiscard]] bool is_labelled() const;
  /// Counted from 1. Refuses a number that it does not have.
  [[nodiscard]] const Column& column(std::size_t chosen) const;
  /// For messages: the number, name and unit of a column, or of all.
  [[nodiscard]] std::string describe(const Column& one) const;
  [[nodiscard]] std::string list_columns() const;
};

/// The schema's name for its role, or else its own name.
std::string heading(const Column& column);

/// Refuses a column with another number of values, or with one that is NaN.
void require_rows(const Column& column, std::size_t rows);

}  // namespace leafwise::teds::dcc
