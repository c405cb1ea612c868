#pragma once

// A data sheet in any form. The form is told by content, never by the file's name.

#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "teds/dcc/transducer.hpp"
#include "teds/dot0/teds.hpp"
#include "teds/dot4/container.hpp"
#include "teds/dot4/fields.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::teds {

struct Source {
  /// "xml", "rig", "1451.0", "1451.0-xml", "1451.4" or "dcc". Empty if it is none of them.
  std::string format;
  /// The root of a TEDS or rig of ours, also where a 1451.0 file carries it, and its text.
  std::optional<Element> own;
  std::string own_text;
  std::vector<dot0::Teds> dot0;
  std::optional<dot4::Image> dot4;
  std::optional<dcc::Certificate> certificate;
};

/// Reads as much as it can, and reports faults of form. Meaning is checked elsewhere.
Source read_source(const std::filesystem::path& path, Diagnostics& diagnostics);

/// What the user says where a source leaves a choice.
struct Choice {
  /// A name, or a number from 1.
  std::string channel;
  dcc::Selection selection;
  dot4::Manufacturers manufacturers;
  /// It is for a channel that has readings to correct.
  bool is_read = false;
};

/// Of a source in a foreign form that was read without an error: one for each of its channels.
std::vector<Transducer> describe(const Source& source, const Choice& choice,
                                 Diagnostics& diagnostics);

/// The position of the chosen name, or of the only one. Else it is refused, with `how` as the
/// remedy.
std::size_t choose(const std::vector<std::string>& names, const std::string& chosen,
                   const char* how);

/// The same among the Channel elements of a TEDS of ours.
Element& choose_channel(Element& root, const std::string& chosen, const char* how);

/// The fields of a foreign form.
std::vector<Field> foreign_fields(const Source& source, const dot4::Manufacturers& manufacturers);

/// The fields that are not among those `used`. A certificate's tables go whole or not at all.
std::vector<std::string> unused_fields(const Source& source, const std::set<std::string>& used);

}  // namespace leafwise::teds
