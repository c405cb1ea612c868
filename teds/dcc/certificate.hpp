#pragma once

// A digital calibration certificate (PTB's DCC, 2.4 to 3.3). Its signature is not verified.

#include <optional>
#include <string>
#include <vector>

#include "common/text/time.hpp"
#include "leafwise/size.hpp"
#include "teds/forms/field.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::teds::dcc {

enum class Role { none, reference, indication, error };

struct Column {
  Place place;
  std::string name;
  Role role = Role::none;
  std::string unit;
  std::vector<double> values;
  /// One for each value, or none at all.
  std::vector<Size> sizes;
  /// It has a relativeUncertainty, which is not read, since its coverage is not certain.
  bool has_relative_size = false;
};

struct Table {
  Place place;
  std::string name;
  /// Taken before an adjustment or a repair, so no longer true of the instrument.
  bool is_superseded = false;
  std::vector<Column> columns;
};

struct Certificate {
  Place place;
  std::string version;
  std::string number;
  std::string laboratory;
  std::string item;
  std::string manufacturer;
  std::string model;
  std::string serial;
  std::optional<Time> date;
  std::optional<Time> due;
  /// The least and the greatest valid value, where they are stated.
  std::vector<Column> validity;
  std::vector<Table> tables;
};

bool is_certificate(const Element& root);

/// Reads as much as it can.
Certificate read_certificate(const Element& root, Diagnostics& diagnostics);

std::vector<Field> fields(const Certificate& certificate);

}  // namespace leafwise::teds::dcc
