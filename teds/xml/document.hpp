#pragma once

// XML as plain data with line numbers. Only document.cpp sees tinyxml2.

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/text/diagnostics.hpp"
#include "teds/xml/vocabulary.hpp"

namespace leafwise::teds {

struct Attribute {
  std::string name;
  std::string value;
  int line = 0;
};

struct Element {
  /// Without a namespace prefix.
  std::string name;
  Place place;
  std::vector<Attribute> attributes;
  std::vector<Element> children;
  std::string text;
  /// One of its attributes or children is unknown, or a required one is absent. What else is
  /// missing from it needs no second message.
  bool is_faulty = false;

  [[nodiscard]] const Attribute* find(std::string_view attribute) const;
};

/// The root element, or nothing after an error.
std::optional<Element> read_xml(const std::filesystem::path& path, Diagnostics& diagnostics);

[[nodiscard]] bool is_a(const Element& element, const ElementType& type);

/// Gives every name its canonical spelling, and reports and removes what the type does not allow.
/// False if the document's version is one that this program cannot read.
bool conform(Element& root, const ElementType& type, Diagnostics& diagnostics);

}  // namespace leafwise::teds
