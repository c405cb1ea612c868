#pragma once

#include <string>
#include <vector>

#include "teds/forms/transducer.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::teds {

struct OwnTeds;

/// A foreign data sheet that is to be merged into a channel.
struct ImportedSheet {
  Transducer transducer;
  Place place;
  /// For messages.
  std::string subject;
};

struct ChannelOrigin {
  /// The identity of what the channel imported, or nothing.
  std::string transducer;
  bool is_pending = false;
  std::vector<ImportedSheet> sheets;
};

/// The files that a TEDS imports, in whatever spelling it has.
std::vector<std::filesystem::path> imported_files(const Element& root);

/// Takes each Import out of a conformed TEDS, channel by channel. A file in our own form is written
/// out in its place. Any other is given as a sheet.
///
/// On a device that carries its `own` TEDS, an imported IEEE 1451.0 file is a copy of them, and
/// counts only until the device has been read. A channel with neither is pending.
std::vector<ChannelOrigin> resolve_imports(Element& root, const OwnTeds* own,
                                           Diagnostics& diagnostics);

}  // namespace leafwise::teds
