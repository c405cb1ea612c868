#pragma once

// A digital calibration certificate (PTB's DCC, 2.4 to 3.3). Its signature is not verified.

#include <optional>
#include <string>
#include <vector>

#include "common/text/time.hpp"
#include "teds/dcc/table.hpp"
#include "teds/forms/field.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::teds::dcc {

/// A thing that was calibrated.
struct Item {
  std::string id;
  std::string name;
  std::string manufacturer;
  std::string model;
  std::string serial;
};

struct Certificate {
  Place place;
  std::string version;
  std::string number;
  std::string laboratory;
  std::vector<Item> items;
  std::optional<Time> date;
  std::optional<Time> due;
  /// The least and the greatest valid value, where they are stated.
  std::vector<Column> validity;
  std::vector<Table> tables;

  /// The one that the table refers to, or else the first.
  [[nodiscard]] Item item_of(const Table& table) const;
};

bool is_certificate(const Element& root);

/// Reads as much as it can.
Certificate read_certificate(const Element& root, Diagnostics& diagnostics);

std::vector<Field> fields(const Certificate& certificate);

}  // namespace leafwise::teds::dcc
