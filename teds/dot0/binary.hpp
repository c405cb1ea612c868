#pragma once

#include <string>
#include <vector>

#include "teds/dot0/teds.hpp"

namespace leafwise::teds::dot0 {

/// Whether the bytes start as a frame or as a bare data block does.
bool looks_like_teds(ByteView bytes);

/// Reads as much as it can. A file may hold several frames.
std::vector<Teds> read_binary(ByteView bytes, const std::string& file, Diagnostics& diagnostics);

/// One frame. Refuses a value that is too long for its tuple.
Bytes write_binary(const Teds& teds);

/// Gives the TEDS the header, UUID, units and times of that edition. Adds to what is `lost`.
void set_edition(Teds& teds, Edition edition, std::vector<std::string>& lost);

}  // namespace leafwise::teds::dot0
