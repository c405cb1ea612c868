#include "teds/xml/write.hpp"

#include <algorithm>

#include "common/text/words.hpp"
#include "teds/xml/extent.hpp"

namespace leafwise::teds {
namespace {

constexpr const char* declaration = R"(<?xml version="1.0" encoding="UTF-8"?>)";

/// The first line is not indented, and the last has no line end.
std::string markup(const Element& element, const std::string& indent, const std::string& step,
                   const std::string& prefix = "") {
  std::string text = "<" + prefix + element.name;
  for (const Attribute& attribute : element.attributes) {
    text +=
        fmt::format(R"( {}="{}")", attribute.name, text::escape(text::printable(attribute.value)));
  }
  if (element.children.empty()) {
    return text + "/>";
  }
  text += ">";
  for (const Element& child : element.children) {
    text += fmt::format("\n{}{}{}", indent, step, markup(child, indent + step, step, prefix));
  }
  return fmt::format("{}\n{}</{}{}>", text, indent, prefix, element.name);
}

/// tinyxml2 keeps no positions, and would print a file in its own layout. So the tags are found
/// here.
struct Tag {
  enum class Kind { start, end, empty, other };

  Kind kind;
  std::size_t begin;
  std::size_t end;
  std::string name;
  /// Of its element; the root's is 0.
  int depth;

  [[nodiscard]] std::string prefix() const { return name.substr(0, name.find(':') + 1); }
  [[nodiscard]] bool opens(std::string_view local) const {
    return (kind == Kind::start || kind == Kind::empty) &&
           text::equal_ignoring_case(name.substr(prefix().size()), local);
  }
};

std::vector<Tag> find_tags(const std::string& text) {
  std::vector<Tag> tags;
  int depth = 0;
  for (std::size_t at = text.find('<'); at != std::string::npos;
       at = text.find('<', tags.back().end)) {
    Tag tag{Tag::Kind::start, at, scan_markup(text, at).end, "", depth};
    if (text[at + 1] == '!' || text[at + 1] == '?') {
      tag.kind = Tag::Kind::other;
    } else if (text[at + 1] == '/') {
      tag.kind = Tag::Kind::end;
      tag.depth = --depth;
    } else {
      tag.kind = text[tag.end - 2] == '/' ? Tag::Kind::empty : Tag::Kind::start;
      tag.name = text.substr(at + 1, text.find_first_of(" \t\n/>", at) - at - 1);
      depth += tag.kind == Tag::Kind::start ? 1 : 0;
    }
    tags.push_back(tag);
  }
  return tags;
}

using TagIterator = std::vector<Tag>::const_iterator;

TagIterator closing_tag(TagIterator opening) {
  auto tag = opening;
  while (opening->kind == Tag::Kind::start &&
         (tag->kind != Tag::Kind::end || tag->depth != opening->depth)) {
    ++tag;
  }
  return tag;
}

std::string indent_at(const std::string& text, std::size_t position) {
  const std::size_t line = text.rfind('\n', position) + 1;
  return text.substr(line, text.find_first_not_of(" \t", line) - line);
}

}  // namespace

std::string write_xml(const Element& root) {
  return fmt::format("{}\n{}\n", declaration, markup(root, "", "  "));
}

std::string declared_as_utf8(const std::string& text) {
  return text.starts_with("<?xml ") ? declaration + text.substr(scan_markup(text, 0).end) : text;
}

std::string with_child(const std::string& text, std::size_t channel, const Element& child,
                       std::size_t position) {
  const std::vector<Tag> tags = find_tags(text);
  std::size_t seen = 0;
  const auto opening = std::ranges::find_if(tags, [&](const Tag& tag) {
    return tag.depth == 1 && tag.opens("Channel") && seen++ == channel;
  });
  const auto closing = closing_tag(opening);
  const std::string outer = indent_at(text, opening->begin);
  const std::string step = outer.empty() ? "  " : outer;
  const std::string indent = outer + step;
  const std::string added = markup(child, indent, step, opening->prefix());

  seen = 0;
  const auto old = std::find_if(opening, closing, [&](const Tag& tag) {
    return tag.depth == 2 && tag.opens(child.name) && seen++ == position;
  });
  if (old != closing) {
    std::string comments;
    const auto old_end = closing_tag(old);
    for (auto tag = old; tag != old_end; ++tag) {
      comments +=
          tag->kind == Tag::Kind::other
              ? fmt::format("{}\n{}", text.substr(tag->begin, tag->end - tag->begin), indent)
              : "";
    }
    return text.substr(0, old->begin) + comments + added + text.substr(old_end->end);
  }
  if (opening->kind == Tag::Kind::empty) {
    return fmt::format("{}>\n{}{}\n{}</{}>{}", text.substr(0, opening->end - 2), indent, added,
                       outer, opening->name, text.substr(opening->end));
  }
  const std::size_t last = text.find_last_not_of(" \t\n", closing->begin - 1) + 1;
  return fmt::format("{}\n{}{}{}", text.substr(0, last), indent, added, text.substr(last));
}

}  // namespace leafwise::teds
