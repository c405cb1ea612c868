#include "teds/xml/document.hpp"

#include <tinyxml2.h>

#include <algorithm>
#include <set>
#include <utility>

#include "common/text/file.hpp"
#include "common/text/number.hpp"
#include "teds/xml/extent.hpp"

namespace leafwise::teds {
namespace {

constexpr double format_version = 1;

std::string without_prefix(std::string_view name) {
  return std::string(name.substr(name.find(':') + 1));
}

bool is_about_xml(std::string_view name) {
  return name == "xmlns" || name.starts_with("xmlns:") || name.starts_with("xml:") ||
         name.ends_with(":schemaLocation") || name.ends_with(":noNamespaceSchemaLocation");
}

Element copy(const tinyxml2::XMLElement& source, const std::string& file) {
  Element element{without_prefix(source.Name()), {file, source.GetLineNum()}};
  for (const auto* attribute = source.FirstAttribute(); attribute != nullptr;
       attribute = attribute->Next()) {
    if (!is_about_xml(attribute->Name())) {
      element.attributes.push_back(
          {without_prefix(attribute->Name()), attribute->Value(), attribute->GetLineNum()});
    }
  }
  for (const auto* node = source.FirstChild(); node != nullptr; node = node->NextSibling()) {
    if (const auto* child = node->ToElement()) {
      element.children.push_back(copy(*child, file));
    } else if (node->ToText() != nullptr) {
      element.text.append(node->Value()).push_back(' ');
    }
  }
  return element;
}

std::string explain(const tinyxml2::XMLDocument& document) {
  const std::string detail = document.ErrorStr();
  const std::size_t name = detail.find("name=");
  const std::string element = name == std::string::npos ? "an element" : detail.substr(name + 5);
  switch (document.ErrorID()) {
    case tinyxml2::XML_ERROR_EMPTY_DOCUMENT:
      return "the file is empty; write it again, or remove it";
    case tinyxml2::XML_ERROR_MISMATCHED_ELEMENT:
      return fmt::format("{0} is not closed by its own end tag; end it with \"/>\" or </{0}>",
                         element);
    case tinyxml2::XML_ERROR_PARSING_ATTRIBUTE:
      return fmt::format(
          "an attribute of {} is malformed or repeated; write each once, as "
          "name=\"value\" with straight quotes",
          element);
    case tinyxml2::XML_ELEMENT_DEPTH_EXCEEDED:
      return fmt::format("elements nest beyond the limit of {}; check the end tags",
                         TINYXML2_MAX_ELEMENT_DEPTH);
    default:
      return "this is not well-formed XML; check that every tag and comment from here on is closed";
  }
}

const std::string* canonical(const std::vector<std::string>& known, std::string_view name) {
  const auto found = std::ranges::find_if(
      known, [&](const std::string& other) { return text::equal_ignoring_case(other, name); });
  return found == known.end() ? nullptr : &*found;
}

void conform_attributes(Element& element, const ElementType& type, Diagnostics& diagnostics) {
  std::vector<std::string> known = type.required;
  known.insert(known.end(), type.optional.begin(), type.optional.end());
  known.emplace_back("description");
  std::vector<Attribute> kept;
  const auto fault = [&](int line, const char* code, const std::string& message) {
    element.is_faulty = true;
    diagnostics.error({element.place.file, line}, code, fmt::format("{}: {}", type.name, message));
  };
  for (Attribute& attribute : element.attributes) {
    const std::string* name = canonical(known, attribute.name);
    const auto is_same = [&](const Attribute& other) {
      return text::equal_ignoring_case(other.name, attribute.name);
    };
    if (name == nullptr && !type.has_plugin_settings) {
      fault(attribute.line, "unknown-attribute",
            fmt::format("there is no attribute {}; {}", text::quote(attribute.name),
                        text::suggest(attribute.name, known)));
    } else if (std::ranges::any_of(kept, is_same)) {
      fault(attribute.line, "repeated-attribute",
            fmt::format("{} is given twice; keep one", attribute.name));
    } else {
      kept.push_back(
          {name != nullptr ? *name : attribute.name, std::move(attribute.value), attribute.line});
    }
  }
  element.attributes = std::move(kept);
  for (const std::string& name : element.is_faulty ? std::vector<std::string>() : type.required) {
    const Attribute* given = element.find(name);
    if (given == nullptr || text::trim(given->value).empty()) {
      fault(element.place.line, "missing-field", fmt::format("it has no {0}; add {0}=\"…\"", name));
    }
  }
}

std::string unknown_child(const Element& child, const ElementType& parent) {
  const auto known = transformed(parent.children, [](const auto& one) { return one.type->name; });
  return fmt::format("{} cannot hold an element {}; {}", parent.name, text::quote(child.name),
                     known.empty() ? fmt::format("end the {} before it", parent.name)
                                   : text::suggest(child.name, known));
}

void conform_element(Element& element, const ElementType& type, Diagnostics& diagnostics) {
  element.name = type.name;
  conform_attributes(element, type, diagnostics);
  if (!type.has_text && !text::plain(element.text).empty()) {
    diagnostics.error(
        element.place, "stray-text",
        fmt::format("{}: it cannot hold the text {}; put figures into attributes, and "
                    "remarks into description=\"…\"",
                    type.name, text::quote(text::trim(element.text))));
  }
  std::set<const ElementType*> seen;
  std::vector<Element> kept;
  kept.reserve(element.children.size());
  for (Element& child : element.children) {
    const auto allowed = std::ranges::find_if(
        type.children, [&](const ElementType::Child& one) { return is_a(child, *one.type); });
    if (allowed == type.children.end()) {
      element.is_faulty = true;
      diagnostics.error(child.place, "unknown-element", unknown_child(child, type));
    } else if (!seen.insert(allowed->type).second && !allowed->repeats) {
      diagnostics.error(
          child.place, "repeated-element",
          fmt::format("{} cannot hold a second {}; keep one", type.name, allowed->type->name));
    } else {
      conform_element(child, *allowed->type, diagnostics);
      kept.push_back(std::move(child));
    }
  }
  element.children = std::move(kept);
}

}  // namespace

const Attribute* Element::find(std::string_view attribute) const {
  const auto found = std::ranges::find_if(attributes, [&](const Attribute& one) {
    return text::equal_ignoring_case(one.name, attribute);
  });
  return found == attributes.end() ? nullptr : &*found;
}

const Element* Element::child(std::string_view wanted) const {
  const auto found = std::ranges::find_if(
      children, [&](const Element& one) { return text::equal_ignoring_case(one.name, wanted); });
  return found == children.end() ? nullptr : &*found;
}

Element* Element::child(std::string_view wanted) {
  return const_cast<Element*>(std::as_const(*this).child(wanted));
}

std::string Element::get(std::string_view attribute) const {
  const Attribute* found = find(attribute);
  return found != nullptr ? std::string(text::trim(found->value)) : "";
}

Element& Element::set(const std::string& attribute, const std::string& value) {
  if (!value.empty() && find(attribute) == nullptr) {
    attributes.push_back({attribute, value, place.line});
  }
  return *this;
}

Element& Element::add(const std::string& child_name) {
  return children.emplace_back(Element{child_name, place});
}

std::optional<Element> read_xml(const std::filesystem::path& path, Diagnostics& diagnostics) {
  std::string content;
  const bool is_read = diagnostics.attempt({path.string()}, "unreadable", "",
                                           [&] { content = text::read_file(path); });
  return is_read ? parse_xml(content, path.string(), diagnostics) : std::nullopt;
}

std::optional<Element> parse_xml(std::string_view content, const std::string& file,
                                 Diagnostics& diagnostics) {
  if (!check_extent(content, file, diagnostics)) {
    return std::nullopt;
  }
  tinyxml2::XMLDocument document;
  if (document.Parse(content.data(), content.size()) != tinyxml2::XML_SUCCESS) {
    diagnostics.error({file, std::max(document.ErrorLineNum(), 1)}, "malformed-xml",
                      explain(document));
    return std::nullopt;
  }
  const tinyxml2::XMLElement* root = document.RootElement();
  if (root == nullptr) {
    diagnostics.error({file, 1}, "malformed-xml",
                      "the file has no element; write it again, or remove it");
    return std::nullopt;
  }
  if (const tinyxml2::XMLElement* second = root->NextSiblingElement()) {
    diagnostics.error({file, second->GetLineNum()}, "malformed-xml",
                      fmt::format("{} stands after the end of {}; move it inside, or to a file of "
                                  "its own",
                                  second->Name(), root->Name()));
  }
  return copy(*root, file);
}

bool is_a(const Element& element, const ElementType& type) {
  return text::equal_ignoring_case(element.name, type.name);
}

bool conform(Element& root, const ElementType& type, Diagnostics& diagnostics) {
  const Attribute* version = root.find("version");
  const bool is_readable =
      version == nullptr || diagnostics.attempt(root.place, "unknown-version", type.name, [&] {
        if (text::number(version->value) != format_version) {
          refuse(
              "version=\"{}\" is not known to this program, which reads version {}; use a later "
              "Leafwise",
              version->value, format_version);
        }
      });
  if (is_readable) {
    conform_element(root, type, diagnostics);
  }
  return is_readable;
}

}  // namespace leafwise::teds
