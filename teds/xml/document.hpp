#pragma once

// XML as plain data with line numbers. Only document.cpp sees tinyxml2.

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/text/diagnostics.hpp"
#include "common/text/words.hpp"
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

  // Names match in any letter case.
  [[nodiscard]] const Attribute* find(std::string_view attribute) const;
  /// Trimmed, and empty where it is absent.
  [[nodiscard]] std::string get(std::string_view attribute) const;
  /// The first of that name, or null.
  [[nodiscard]] const Element* child(std::string_view wanted) const;
  [[nodiscard]] Element* child(std::string_view wanted);

  /// Does nothing if the value is empty or the attribute is there.
  Element& set(const std::string& attribute, const std::string& value);
  /// A new child, at this element's place.
  Element& add(const std::string& child_name);
};

/// In any letter case. They are const if the parent is.
template <class Parent>
std::vector<Parent*> children_named(Parent& parent, std::string_view name) {
  std::vector<Parent*> found;
  for (Parent& child : parent.children) {
    if (text::equal_ignoring_case(child.name, name)) {
      found.push_back(&child);
    }
  }
  return found;
}

/// The root element, or nothing after an error.
std::optional<Element> read_xml(const std::filesystem::path& path, Diagnostics& diagnostics);

std::optional<Element> parse_xml(std::string_view content, const std::string& file,
                                 Diagnostics& diagnostics);

[[nodiscard]] bool is_a(const Element& element, const ElementType& type);

/// Gives every name its canonical spelling, and reports and removes what the type does not allow.
/// False if the document's version is one that this program cannot read.
bool conform(Element& root, const ElementType& type, Diagnostics& diagnostics);

}  // namespace leafwise::teds
