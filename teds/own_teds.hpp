#pragma once

// A device that carries its own TEDS. Its file names only channels and roles, and the rest is known
// once the device has been read.

#include <map>
#include <string>
#include <vector>

#include "teds/dot0/teds.hpp"
#include "teds/forms/transducer.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::teds {

/// What the device has said so far, by the names of its channels.
struct OwnTeds {
  std::map<std::string, Transducer> channels;
};

/// `frames` are the TEDS of those channels, in their order. `file` is the device's, for messages.
OwnTeds read_own_teds(const std::vector<Bytes>& frames, const std::vector<std::string>& channels,
                      const std::string& file, Diagnostics& diagnostics);

/// Gives the Source the unit of the device's readings. Refuses what the file must leave to the
/// device. `uuid` is the file's, or empty.
void set_own_source(const Transducer& transducer, const std::string& uuid, Element& channel);

/// Leaves a channel only what makes sense without its TEDS.
void reduce_to_role(Element& channel);

/// One for each channel. Refuses one that needs a correction and has none.
std::vector<Transducer> describe_own(const std::vector<dot0::Teds>& all, Diagnostics& diagnostics);

}  // namespace leafwise::teds
