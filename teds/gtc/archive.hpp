#pragma once

// The JSON archives of the GUM Tree Calculator (format 1.5.0): results with their components.
//
// GTC knows a leaf by a uid, a pair of integers of any size. Ours spell the leaf's identity, so one
// leaf has one uid in every archive, and is itself again when an archive is read. As a uid's u must
// never differ, ours have that of their distribution at a half-width of 1, or 1 if it is normal.
// Their sizes are in the components. A leaf that GTC made keeps all that it had.

#include <string>
#include <vector>

#include "framework/gum/component.hpp"

namespace leafwise::teds::gtc {

struct Number {
  std::string tag;
  double value = 0;
  std::vector<Component> components;
};

/// The real number with that tag. Its leaves are the same in every reading, and those that GTC made
/// are labelled "source:label". Refuses a complex number, and an archive that is not sound.
Number read(const std::string& archive, const std::string& tag, const std::string& source);

/// The labels of leaves must name their hosts. Adds to `lost` what GTC cannot be told.
std::string write(const std::vector<Number>& numbers, std::vector<std::string>& lost);

}  // namespace leafwise::teds::gtc
