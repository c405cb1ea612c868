#pragma once

#include <string>
#include <vector>

#include "teds/xml/document.hpp"

namespace leafwise::teds {

struct OwnTeds;

struct ChannelOrigin {
  /// The identity of what the channel imported, or nothing.
  std::string transducer;
  bool is_pending = false;
};

/// The files that a TEDS imports, in whatever spelling it has.
std::vector<std::filesystem::path> imported_files(const Element& root);

/// Replaces each Import of a conformed TEDS by what its file says, channel by channel.
///
/// On a device that carries its `own` TEDS, an imported IEEE 1451.0 file is a copy of them, and
/// counts only until the device has been read. A channel with neither is pending.
std::vector<ChannelOrigin> resolve_imports(Element& root, const OwnTeds* own,
                                           Diagnostics& diagnostics);

}  // namespace leafwise::teds
