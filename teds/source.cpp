#include "teds/source.hpp"

#include <algorithm>

#include "common/text/encoding.hpp"
#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "teds/dot0/binary.hpp"
#include "teds/dot0/fields.hpp"
#include "teds/dot0/from_device.hpp"
#include "teds/dot0/transducer.hpp"
#include "teds/dot0/xml.hpp"
#include "teds/dot4/transducer.hpp"
#include "teds/dot4/wrapper.hpp"

namespace leafwise::teds {
namespace {

/// In bytes, for what is no XML. The largest chip has 2,560.
constexpr std::size_t largest_dump = std::size_t{1} << 20U;
constexpr const char* known_forms =
    "give a Leafwise TEDS, an IEEE 1451.0 or 1451.4 TEDS (as bytes or a hex dump), or a digital "
    "calibration certificate";

/// The text, unless the bytes hold what no text does.
std::optional<std::string> as_text(const std::string& bytes) {
  try {
    std::string decoded = text::decode(bytes);
    const auto is_control = [](char c) {
      return static_cast<unsigned char>(c) < 0x20 && !text::is_space(c);
    };
    const auto is_ascii = [](char c) { return static_cast<unsigned char>(c) < 0x80; };
    // Any bytes at all decode as UTF-16 or Windows-1252, but not to mostly ASCII.
    const bool is_text = std::ranges::none_of(decoded, is_control) &&
                         2 * std::ranges::count_if(decoded, is_ascii) >= std::ssize(decoded);
    return is_text ? std::optional(std::move(decoded)) : std::nullopt;
  } catch (const Refusal&) {
    return std::nullopt;
  }
}

/// A bit stream that was typed as the digits 0 and 1, which would also pass as hex.
std::optional<Bytes> from_bit_digits(const std::string& content) {
  const std::vector<std::string> groups = text::words(content);
  const Bytes bits = transformed(text::join(groups, ""),
                                 [](char digit) { return static_cast<std::uint8_t>(digit - '0'); });
  const bool is_bits =
      bits.size() > 64 && groups.front().size() != 2 && std::ranges::max(bits) == 1;
  return is_bits ? std::optional(bits) : std::nullopt;
}

class Reader {
 public:
  Reader(std::string file, Diagnostics& diagnostics)
      : file_(std::move(file)), diagnostics_(diagnostics) {}

  Source read(const std::string& bytes) {
    const auto content = as_text(bytes);
    if (bytes.size() > largest_dump && !(content && text::trim(*content).starts_with('<'))) {
      diagnostics_.error(
          {file_}, "unknown-form",
          fmt::format("it is no XML, and beyond the limit of 1 MiB for another data sheet; {}",
                      known_forms));
    } else if (!content) {
      read_bytes({bytes.begin(), bytes.end()});
    } else if (text::trim(*content).empty()) {
      diagnostics_.error({file_, 1}, "blank", "the file is empty; write or copy it again");
    } else if (text::trim(*content).starts_with('<')) {
      read_xml(*content);
    } else if (const auto bits = from_bit_digits(*content)) {
      read_bytes(*bits);
    } else {
      read_dump(*content);
    }
    return std::move(source_);
  }

 private:
  void read_dump(const std::string& content) {
    std::optional<Bytes> bytes;
    if (!diagnostics_.attempt({file_}, "bad-hex", "", [&] { bytes = from_hex(content); })) {
      return;
    }
    if (bytes) {
      read_bytes(*bytes);
    } else {
      diagnostics_.error({file_, 1}, "unknown-form",
                         fmt::format("this text is no data sheet; {}", known_forms));
    }
  }

  void read_bytes(const Bytes& bytes) {
    const bool is_zero = std::ranges::all_of(bytes, [](std::uint8_t byte) { return byte == 0; });
    if (!is_zero && dot0::looks_like_teds(bytes)) {
      read_dot0(bytes);
      return;
    }
    Diagnostics found;
    dot4::Image image = dot4::read_image(bytes, file_, found);
    // A short file has too little to be recognised by, so its fault is worth telling.
    if (image.is_recognised || !found.has_errors() || bytes.size() <= dot4::largest_image) {
      source_.format = image.is_recognised || !image.teds.templates.empty() ? "1451.4" : "";
      source_.dot4 = std::move(image);
      diagnostics_.add(found);
    }
    if (source_.format.empty()) {
      diagnostics_.error(
          {file_, 0, 0}, "unknown-form",
          fmt::format("these bytes are no data sheet that can be recognised; {}", known_forms));
    }
  }

  void read_dot0(const Bytes& bytes) {
    const std::size_t errors = diagnostics_.error_count();
    source_.format = "1451.0";
    source_.dot0 = dot0::read_binary(bytes, file_, diagnostics_);
    for (dot0::Teds& teds : source_.dot0) {
      dot0::read_trailer(teds, diagnostics_);
    }
    const auto xml = diagnostics_.error_count() == errors
                         ? dot0::embedded_xml(source_.dot0, diagnostics_)
                         : std::nullopt;
    if (xml) {
      source_.own_text = *xml;
      source_.own = parse_xml(*xml, file_, diagnostics_);
    }
  }

  void read_xml(const std::string& content) {
    auto root = parse_xml(content, file_, diagnostics_);
    if (!root) {
      return;
    }
    if (dcc::is_certificate(*root)) {
      source_.format = "dcc";
      source_.certificate = dcc::read_certificate(*root, diagnostics_);
    } else if (dot0::is_xml_teds(*root)) {
      source_.format = "1451.0-xml";
      source_.dot0 = dot0::read_xml(*root, diagnostics_);
    } else if (const auto dump = dot4::dewetron_dump(*root)) {
      read_dump(*dump);
    } else if (dot4::is_tedsxml(*root)) {
      source_.format = "1451.4";
      source_.dot4 = dot4::read_tedsxml(*root, diagnostics_);
    } else if ((is_a(*root, teds_type()) && root->child("BasicTEDS") == nullptr) ||
               is_a(*root, rig_type())) {
      source_.format = is_a(*root, rig_type()) ? "rig" : "xml";
      source_.own = std::move(root);
      source_.own_text = content;
    } else {
      diagnostics_.error(
          root->place, "unknown-form",
          fmt::format("this XML, with the root {}, is no data sheet that can be read; {}",
                      text::quote(root->name), known_forms));
    }
  }

  std::string file_;
  Diagnostics& diagnostics_;
  Source source_;
};

}  // namespace

Source read_source(const std::filesystem::path& path, Diagnostics& diagnostics) {
  std::string bytes;
  const bool is_read = diagnostics.attempt({path.string()}, "unreadable", "",
                                           [&] { bytes = text::read_bytes(path); });
  return is_read ? Reader(path.string(), diagnostics).read(bytes) : Source();
}

std::vector<Transducer> describe(const Source& source, const Choice& choice,
                                 Diagnostics& diagnostics) {
  if (source.certificate) {
    return {dcc::describe(*source.certificate, choice.selection, choice.is_read, diagnostics)};
  }
  if (choice.selection != dcc::Selection()) {
    refuse("only a certificate has tables and columns; leave that choice out");
  }
  if (source.dot4) {
    return {dot4::describe(source.dot4->teds, choice.manufacturers, diagnostics)};
  }
  return dot0::describe(source.dot0, diagnostics);
}

std::size_t choose(const std::vector<std::string>& names, const std::string& chosen,
                   const char* how) {
  std::vector<std::string> listed;
  for (std::size_t i = 0; i < names.size(); ++i) {
    listed.push_back(names[i].empty() ? std::to_string(i + 1) : text::quote(names[i]));
    if (chosen.empty() ? names.size() == 1 : chosen == names[i]) {
      return i;
    }
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (chosen == std::to_string(i + 1)) {
      return i;
    }
  }
  refuse("{}; choose {} with {}",
         chosen.empty() ? "it has several channels" : "it has no channel " + text::quote(chosen),
         text::list(listed, "or"), how);
}

Element& choose_channel(Element& root, const std::string& chosen, const char* how) {
  const std::vector<Element*> channels = children_named(root, "Channel");
  if (channels.empty()) {
    refuse("it has no Channel; add one");
  }
  const auto names = transformed(channels, [](const Element* one) { return one->get("name"); });
  return *channels[choose(names, chosen, how)];
}

std::vector<Field> foreign_fields(const Source& source, const dot4::Manufacturers& manufacturers) {
  if (source.certificate) {
    return dcc::fields(*source.certificate);
  }
  return source.dot4 ? dot4::fields(source.dot4->teds, manufacturers) : dot0::fields(source.dot0);
}

std::vector<std::string> unused_fields(const Source& source, const std::set<std::string>& used) {
  std::vector<std::string> lost;
  for (const Field& field : foreign_fields(source, {})) {
    const bool is_in_table = field.section.starts_with("Table ");
    const std::string key =
        is_in_table ? field.section.substr(0, field.section.find(':')) : field.name;
    const bool says_nothing = field.value.index() == 0 || field.value == decltype(field.value)("");
    const std::string& name = is_in_table ? field.section : field.name;
    if (!says_nothing && !used.contains(key) && std::ranges::count(lost, name) == 0) {
      lost.push_back(name);
    }
  }
  return lost;
}

}  // namespace leafwise::teds
