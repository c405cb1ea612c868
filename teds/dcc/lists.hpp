#pragma once

// Lists that stand side by side may be the rows of one table, or its columns. The schema does not
// say which. A list can be a column only if its quantities are all of one kind. Where both
// readings remain, the numbers decide: an indication follows its reference closely, while both
// change from row to row. Failing that, lists with different names are columns.

#include <string>
#include <vector>

#include "teds/dcc/table.hpp"

namespace leafwise::teds::dcc {

struct List {
  Table table;
  /// Its own name and label, which become those of a column.
  std::string name;
  Role role = Role::none;
};

/// The tables that the lists make up. One that is joined has the place and name of `parent`.
std::vector<Table> join_lists(const std::vector<List>& lists, const Table& parent);

}  // namespace leafwise::teds::dcc
