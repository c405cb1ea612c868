#pragma once

// The XML form of 2007, and the XML of text TEDS. Elements are known by their names alone, since
// writers fill Type, Length and CheckSum with placeholders.

#include <vector>

#include "teds/dot0/teds.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::teds::dot0 {

bool is_xml_teds(const Element& root);

std::vector<Teds> read_xml(const Element& root, Diagnostics& diagnostics);

/// Reads the XML after the directory of a binary text TEDS into its `texts`.
void read_trailer(Teds& teds, Diagnostics& diagnostics);

}  // namespace leafwise::teds::dot0
