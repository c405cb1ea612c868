#include "teds/convert.hpp"

#include <algorithm>

#include "common/text/words.hpp"
#include "teds/dot0/binary.hpp"
#include "teds/dot0/from_device.hpp"
#include "teds/dot4/from_device.hpp"
#include "teds/dot4/transducer.hpp"
#include "teds/xml/read_device.hpp"
#include "teds/xml/write.hpp"
#include "teds/xml/write_merged.hpp"

namespace leafwise::teds {
namespace {

constexpr const char* channel_option = "--channel";

class Converter {
 public:
  Converter(const Source& source, const Place& place, const ConvertOptions& options,
            Diagnostics& diagnostics)
      : source_(source), place_(place), options_(options), diagnostics_(diagnostics) {}

  Converted run() {
    const bool is_unchanged = options_.accuracy.empty() && options_.role.empty();
    if (source_.format == "rig") {
      refuse("this is a rig, which has only one form; name a data sheet");
    }
    if (options_.to == "1451.0" && !source_.dot0.empty() && !source_.own && is_unchanged) {
      write_dot0(without_texts(source_.dot0));
    } else if (options_.to == "1451.4" && source_.dot4 && is_unchanged) {
      rewrite_dot4(source_.dot4->teds);
    } else {
      through_device(is_unchanged);
    }
    return std::move(result_);
  }

 private:
  void set_content(const Bytes& bytes) { result_.content.append(bytes.begin(), bytes.end()); }

  std::vector<dot0::Teds> without_texts(std::vector<dot0::Teds> all) {
    for (const dot0::Teds& teds : all) {
      for (const Field& field : teds.is_xml ? teds.texts : std::vector<Field>()) {
        result_.lost.push_back(field.name);
      }
    }
    std::erase_if(all, [](const dot0::Teds& teds) { return teds.is_xml && teds.tuples.empty(); });
    if (all.empty()) {
      refuse("a text TEDS has no tuples to write; keep it as XML");
    }
    return all;
  }

  void write_dot0(std::vector<dot0::Teds> all) {
    for (dot0::Teds& teds : all) {
      dot0::set_edition(teds, options_.edition.value_or(teds.edition), result_.lost);
      set_content(dot0::write_binary(teds));
    }
  }

  /// The same bits, less the zeros that filled the chip.
  void rewrite_dot4(const dot4::Teds& teds) {
    dot4::Bits bits = teds.bits;
    while (bits.size() > teds.length && !bits.back()) {
      bits.pop_back();
    }
    set_content(dot4::write_image(bits, options_.container));
  }

  void add_channel(Element& root, Transducer transducer, const std::string& name) {
    Element& channel = root.add("Channel")
                           .set("name", name)
                           .set("role", options_.role.empty() ? name : options_.role);
    if (transducer.raw_unit && transducer.conversion.empty()) {
      diagnostics_.warning(place_, "not-applied",
                           fmt::format("no conversion follows from it, as {}; the channel expects "
                                       "readings in {} until you give it a Conversion",
                                       transducer.obstacle, transducer.unit.value_or("")));
      transducer.raw_unit.reset();
      transducer.points.clear();
      for (const char* kept :
           {"MinElecVal", "MaxElecVal", "GageFactor", "Sens@Ref[low]", "Sens@Ref[high]", "CoefSet",
            "GageType", "BridgeType", "GageOffset", "PoissonCoef", "TCType", "CJSource"}) {
        used_.erase(kept);
      }
    }
    ChannelDraft draft;
    if (transducer.raw_unit) {
      channel.add("Source").set("unit", *transducer.raw_unit);
      draft.channel.raw_unit = parse_unit(*transducer.raw_unit);
      draft.has_source = draft.states_raw_unit = true;
    }
    if (transducer.raw_unit && transducer.needs_cold_junction) {
      const std::string role = channel.get("role") + ".cold_junction";
      channel.add("Input").set("name", cold_junction).set("role", role).set("unit", "degC");
      draft.channel.model.inputs.push_back({place_, cold_junction, role, parse_unit("degC")});
    }
    merge_scale(transducer, draft);
    merge_model(transducer, draft, place_, diagnostics_);
    write_merged(draft, channel);
  }

  Element foreign_root() {
    std::vector<Transducer> all = describe(source_, options_.choice, diagnostics_);
    const Transducer& first = all.front();
    if (!first.unit) {
      refuse(
          "it describes no channel, so there is nothing to measure with; convert the "
          "TransducerChannel TEDS");
    }
    for (const Transducer& transducer : all) {
      used_.insert(transducer.used.begin(), transducer.used.end());
    }
    Element root{"TEDS", place_};
    root.set("version", "1")
        .add("Meta")
        .set("manufacturer", first.manufacturer)
        .set("model", first.model)
        .set("serial", first.serial)
        .set("uuid", first.uuid);
    for (std::size_t i = 0; i < all.size(); ++i) {
      const bool is_named =
          !all[i].name.empty() && std::ranges::count(all, all[i].name, &Transducer::name) == 1;
      const std::string plain = all.size() > 1 ? fmt::format("sensor{}", i + 1) : "sensor";
      add_channel(root, all[i], is_named ? all[i].name : plain);
    }
    result_.lost = unused_fields(source_, used_);
    if (source_.dot4 && options_.accuracy.empty()) {
      diagnostics_.warning(place_, "no-uncertainty", dot4::no_accuracy);
    }
    return root;
  }

  /// Gives the chosen channel the accuracy and role of the options.
  void amend(Element& root) {
    Element& channel = choose_channel(root, options_.choice.channel, channel_option);
    if (!options_.accuracy.empty()) {
      accuracy_on_value(channel).add("Total").set("limit", options_.accuracy);
    }
    for (Attribute& attribute : channel.attributes) {
      attribute.value =
          attribute.name == "role" && !options_.role.empty() ? options_.role : attribute.value;
    }
  }

  void through_device(bool is_unchanged) {
    Element root = source_.own ? *source_.own : foreign_root();
    const bool has_imports = std::ranges::any_of(
        root.children, [](const Element& one) { return one.child("Import") != nullptr; });
    auto device = read_device(root, diagnostics_);
    if (device && !is_unchanged && !diagnostics_.has_errors()) {
      amend(root);
      device = read_device(root, diagnostics_);
    }
    if (!device || diagnostics_.has_errors()) {
      return;
    }
    const bool keeps_text = source_.own && is_unchanged && !has_imports;
    if (source_.own && !keeps_text) {
      result_.lost.emplace_back(has_imports
                                    ? "the file's comments, and the names of what it imports"
                                    : "the file's comments");
    }
    const std::string xml = keeps_text ? declared_as_utf8(source_.own_text) : write_xml(root);
    if (options_.to == "xml") {
      result_.content = xml;
    } else if (options_.to == "1451.0") {
      std::vector<std::string> unsaid;
      write_dot0(dot0::from_device(*device, xml, options_.edition.value_or(dot0::Edition::of_2007),
                                   unsaid));
      diagnostics_.warning(place_, "lost",
                           "other programs will not see what only Leafwise's own block holds: " +
                               text::join(unsaid, "; "));
    } else {
      const Channel& channel = device->channels[choose(
          transformed(device->channels, &Channel::name), options_.choice.channel, channel_option)];
      set_content(dot4::write_image(dot4::from_channel(*device, channel, result_.lost),
                                    options_.container));
    }
  }

  const Source& source_;
  const Place& place_;
  const ConvertOptions& options_;
  Diagnostics& diagnostics_;
  std::set<std::string> used_;
  Converted result_;
};

}  // namespace

std::optional<Converted> convert(const std::filesystem::path& path, const ConvertOptions& options,
                                 Diagnostics& diagnostics) {
  const Source source = read_source(path, diagnostics);
  const Place place{path.string()};
  std::optional<Converted> result;
  if (!diagnostics.has_errors()) {
    diagnostics.attempt(place, "not-convertible", "",
                        [&] { result = Converter(source, place, options, diagnostics).run(); });
  }
  return diagnostics.has_errors() ? std::nullopt : result;
}

}  // namespace leafwise::teds
