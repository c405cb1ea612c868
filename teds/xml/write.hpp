#pragma once

#include <cstddef>
#include <string>

#include "teds/xml/document.hpp"

namespace leafwise::teds {

/// A whole document.
std::string write_xml(const Element& root);

/// The text of a document, with a declaration that no longer names another encoding.
std::string declared_as_utf8(const std::string& text);

/// The text of a TEDS, with this child in that channel. It replaces the child of its kind at
/// `position`, or is added if there is none. Every other character stays, and so do the comments
/// inside what is replaced. The text must be well-formed.
std::string with_child(const std::string& text, std::size_t channel, const Element& child,
                       std::size_t position);

}  // namespace leafwise::teds
