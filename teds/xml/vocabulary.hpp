#pragma once

// The elements and attributes of rig.xml and of a TEDS. A test holds the XSDs to this table.

#include <string>
#include <vector>

namespace leafwise::teds {

struct ElementType {
  struct Child {
    const ElementType* type;
    bool repeats = true;
  };

  std::string name;
  std::vector<std::string> required;
  /// Besides `description`, which every element takes.
  std::vector<std::string> optional;
  std::vector<Child> children;
  /// Other attributes are the plugin's to judge.
  bool has_plugin_settings = false;
  bool has_text = false;
};

const ElementType& rig_type();
const ElementType& teds_type();

}  // namespace leafwise::teds
