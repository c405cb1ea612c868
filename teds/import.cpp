#include "teds/import.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/expression/parser.hpp"
#include "framework/units/unit.hpp"
#include "teds/merge.hpp"
#include "teds/own_teds.hpp"
#include "teds/source.hpp"

namespace leafwise::teds {
namespace {

constexpr const char* channel_attribute = "channel=\"…\"";

struct Imported {
  Element element;
  Source source;
};

std::string identity(const std::string& manufacturer, const std::string& model,
                     const std::string& serial, const std::string& uuid) {
  std::vector<std::string> parts{manufacturer, model, serial.empty() ? "" : "serial " + serial,
                                 uuid.empty() ? "" : "UUID " + uuid};
  std::erase(parts, "");
  return text::join(parts, ", ");
}

std::string source_unit(const Element& channel) {
  const Element* source = channel.child("Source");
  return source != nullptr && source->find("unit") != nullptr ? source->get("unit")
                                                              : channel.get("unit");
}

void require_unit(const char* what, const std::string& have, const std::string& want) {
  const Affine map = reading_conversion(parse_unit(want), parse_unit(have));
  if (std::abs(map.scale - 1) > 1e-12 || map.offset != 0) {
    refuse("its figures are for a {0} in {1}; give the {0} unit=\"{1}\"", what, want);
  }
}

/// A channel of our own form comes as it was written, so its units must be kept.
std::string import_own(Element root, const std::string& chosen, Element& channel,
                       const std::vector<ImportedSheet>& earlier, Diagnostics& diagnostics) {
  if (!conform(root, teds_type(), diagnostics)) {
    return "";
  }
  const Element& from = choose_channel(root, chosen, channel_attribute);
  if (from.child("Import") != nullptr || from.find("accuracy") != nullptr) {
    refuse(
        "its channel has an Import or a shared converter, which cannot come along; put the file "
        "into the rig itself");
  }
  for (const char* name : {"low", "high"}) {
    if (from.child("Accuracy") != nullptr && channel.find(name) != nullptr &&
        channel.get(name) != from.get(name)) {
      refuse("its Accuracy may be sized from its own limits; remove the channel's {}", name);
    }
  }
  channel.set("unit", from.get("unit"));
  for (const auto& [name, limit] :
       {std::pair("low", &Transducer::low), {"high", &Transducer::high}}) {
    const auto states_it = [member = limit](const ImportedSheet& one) {
      return (one.transducer.*member).has_value();
    };
    if (from.child("Accuracy") != nullptr || std::ranges::none_of(earlier, states_it)) {
      channel.set(name, from.get(name));
    }
  }
  channel.set("range", from.get("range"));
  require_unit("Channel", channel.get("unit"), from.get("unit"));
  require_unit("Source", source_unit(channel), source_unit(from));
  for (const Element& child : from.children) {
    if ((child.name == "Conversion" || child.name == "Calibration") &&
        channel.child(child.name) != nullptr) {
      refuse("both it and the channel have a {}; keep one", child.name);
    }
    if (child.name != "Source") {
      channel.children.push_back(child);
    }
  }
  const Element meta = root.child("Meta") != nullptr ? *root.child("Meta") : Element();
  return identity(meta.get("manufacturer"), meta.get("model"), meta.get("serial"),
                  meta.get("uuid"));
}

std::string identity(const Transducer& transducer) {
  return identity(transducer.manufacturer, transducer.model, transducer.serial, transducer.uuid);
}

Transducer chosen_of(const std::vector<Transducer>& all, const Element& element) {
  return all[choose(transformed(all, &Transducer::name), element.get("channel"),
                    channel_attribute)];
}

dcc::Selection selection_of(const Element& import) {
  const auto whole = [&](const char* name) -> std::optional<std::size_t> {
    const std::string written = import.get(name);
    if (written.empty()) {
      return std::nullopt;
    }
    const double number = text::number(written);
    if (number != std::floor(number)) {
      refuse("{}={} is no whole number; `teds show` numbers the tables, columns and rows", name,
             text::quote(written));
    }
    return static_cast<std::size_t>(std::clamp(number, 0.0, 1e9));
  };
  const std::string k = import.get("k");
  return {whole("table"),     whole("indicated"),
          whole("reference"), whole("column"),
          whole("row"),       k.empty() ? std::nullopt : std::optional(text::number(k))};
}

Transducer import_foreign(const Imported& imported, const Element& meta, const Element& channel,
                          Diagnostics& diagnostics) {
  const Choice choice{.channel = imported.element.get("channel"),
                      .selection = selection_of(imported.element),
                      .is_read = dcc::has_readings(channel)};
  Transducer transducer =
      chosen_of(describe(imported.source, choice, diagnostics), imported.element);
  // A sensor with a TEDS of its own has another serial number than the device that reads it.
  if (imported.source.certificate) {
    check_serial(meta.get("serial"), transducer, imported.element.place, diagnostics);
  }
  return transducer;
}

std::filesystem::path file_of(const Element& import) {
  return (std::filesystem::path(import.place.file).parent_path() / import.get("file"))
      .lexically_normal();
}

/// The TEDS of one IEEE 1451.0 channel often lie in a file each, and count as one source.
std::vector<Imported> read_imports(const Element& channel, Diagnostics& diagnostics) {
  std::vector<Imported> all;
  for (const Element& element : channel.children) {
    if (element.name != "Import" || element.is_faulty) {
      continue;
    }
    Diagnostics found;
    Source source = read_source(file_of(element), found);
    diagnostics.add(found);
    const auto is_parts = [](const Source& one) { return !one.dot0.empty() && !one.own; };
    const auto earlier = std::ranges::find_if(all, is_parts, &Imported::source);
    if (found.has_errors() || source.format == "rig") {
      diagnostics.error(
          element.place, "bad-import",
          fmt::format("Import {}: it is no sound data sheet; mend it, or name another",
                      text::quote(element.get("file"))));
    } else if (is_parts(source) && earlier != all.end()) {
      earlier->source.dot0.insert(earlier->source.dot0.end(), source.dot0.begin(),
                                  source.dot0.end());
    } else {
      all.push_back({element, std::move(source)});
    }
  }
  return all;
}

/// The device's TEDS, or else their copy, which it takes out of `imports`.
ChannelOrigin resolve_own(const OwnTeds& own, const std::string& uuid,
                          std::vector<Imported>& imports, Element& channel,
                          Diagnostics& diagnostics) {
  const auto is_copy = [](const Imported& one) { return !one.source.dot0.empty(); };
  const auto copy = std::ranges::find_if(imports, is_copy);
  const auto known = own.channels.find(channel.get("name"));
  ChannelOrigin origin{.is_pending = known == own.channels.end() && copy == imports.end()};
  if (origin.is_pending) {
    imports.clear();
    reduce_to_role(channel);
    return origin;
  }
  const std::string subject = "Channel " + text::quote(channel.get("name"));
  diagnostics.attempt(channel.place, "bad-import", subject, [&] {
    const Transducer transducer =
        known != own.channels.end()
            ? known->second
            : chosen_of(describe_own(copy->source.dot0, diagnostics), copy->element);
    set_own_source(transducer, uuid, channel);
    origin.sheets.push_back({transducer, channel.place, subject});
    origin.transducer = identity(transducer);
  });
  std::erase_if(imports, is_copy);
  return origin;
}

/// A channel without a Source or raw only computes.
bool is_read(const Element& channel) {
  const Element* conversion = channel.child("Conversion");
  try {
    return channel.child("Source") != nullptr || conversion == nullptr ||
           Expression(conversion->get("expression")).uses("raw");
  } catch (const Refusal&) {
    return false;  // So the Conversion stays, and its fault is reported.
  }
}

ChannelOrigin resolve(Element& channel, const OwnTeds* own, const Element& meta,
                      Diagnostics& diagnostics) {
  const std::size_t errors = diagnostics.error_count();
  std::vector<Imported> imports = read_imports(channel, diagnostics);
  ChannelOrigin origin = own != nullptr && is_read(channel)
                             ? resolve_own(*own, meta.get("uuid"), imports, channel, diagnostics)
                             : ChannelOrigin();
  std::vector<std::string> found{origin.transducer};
  for (const Imported& imported : imports) {
    const Element& element = imported.element;
    const std::string subject = "Import " + text::quote(element.get("file"));
    diagnostics.attempt(element.place, "bad-import", subject, [&] {
      if (const auto& root = imported.source.own) {
        found.push_back(
            import_own(*root, element.get("channel"), channel, origin.sheets, diagnostics));
      } else {
        origin.sheets.push_back(
            {import_foreign(imported, meta, channel, diagnostics), element.place, subject});
        found.push_back(identity(origin.sheets.back().transducer));
      }
    });
  }
  std::erase(found, "");
  origin.transducer = text::join(found, "; ");
  std::erase_if(channel.children, [](const Element& child) { return child.name == "Import"; });
  if (diagnostics.error_count() != errors) {
    // Its terms may lean on what did not come.
    channel.is_faulty = true;
    std::erase_if(channel.children, [](const Element& child) { return child.name == "Accuracy"; });
  }
  return origin;
}

}  // namespace

std::vector<std::filesystem::path> imported_files(const Element& root) {
  std::vector<std::filesystem::path> files;
  for (const Element& channel : root.children) {
    for (const Element* element : children_named(channel, "Import")) {
      files.push_back(file_of(*element));
    }
  }
  return files;
}

std::vector<ChannelOrigin> resolve_imports(Element& root, const OwnTeds* own,
                                           Diagnostics& diagnostics) {
  const Element meta = root.child("Meta") != nullptr ? *root.child("Meta") : Element();
  std::vector<ChannelOrigin> origins;
  std::set<std::string> converters;
  for (Element* channel : children_named(root, "Channel")) {
    origins.push_back(resolve(*channel, own, meta, diagnostics));
    converters.insert(channel->get("accuracy"));
  }
  if (std::ranges::any_of(origins, &ChannelOrigin::is_pending)) {
    std::erase_if(root.children, [&](const Element& child) {
      return child.name == "Accuracy" && !converters.contains(child.get("name"));
    });
  }
  return origins;
}

}  // namespace leafwise::teds
