#include "teds/xml/vocabulary.hpp"

namespace leafwise::teds {
namespace {

using Names = std::vector<std::string>;
using Children = std::vector<ElementType::Child>;

template <class List>
List operator+(List list, const List& more) {
  list.insert(list.end(), more.begin(), more.end());
  return list;
}

struct Vocabulary {
  Names size{"standard", "expanded", "limit", "k", "probability", "distribution", "dof"};

  ElementType input{"Input", {"name", "role"}, {"unit"}};
  ElementType quantity{"Quantity", {"name", "value"}, size + Names{"unit", "label", "step"}};
  ElementType correlation{"Correlation", {"between", "and", "r"}};
  ElementType ensemble{"Ensemble", {"members"}};
  Children model{{&input}, {&quantity}, {&correlation}, {&ensemble}};

  ElementType series{
      .name = "Series", .required = {"name"}, .optional = {"unit"}, .has_text = true};
  ElementType observations{"Observations", {}, {}, {{&series}}};
  ElementType measurand{"Measurand", {"name", "expression"}, {"unit", "lower", "upper", "accept"}};
  ElementType archived{"Import", {"name", "file"}, {"tag", "unit"}};
  ElementType rig{"Rig",
                  {},
                  {"version", "name", "probability", "k"},
                  model + Children{{&observations}, {&archived}, {&measurand}}};

  Names term = size + Names{"name", "label"};
  ElementType offset{"Offset", {}, term};
  ElementType gain{"Gain", {}, term};
  ElementType linearity{"Linearity", {}, term};
  ElementType total{"Total", {}, term + Names{"linearity"}};
  ElementType resolution{"Resolution", {"step"}, {"name", "label"}};
  ElementType noise{"Noise", {}, term};
  Children terms{{&offset}, {&gain}, {&linearity}, {&total}, {&resolution}, {&noise}};
  ElementType range{"Range", {"upTo"}, {}, terms};
  ElementType converter{"Accuracy", {"name"}, {"unit"}, terms + Children{{&range}}};
  ElementType accuracy{"Accuracy", {}, {"on"}, terms + Children{{&range}}};

  ElementType point{"Point", {"indicated", "reference"}, size};
  ElementType calibration{"Calibration",
                          {},
                          {"date", "due", "certificate", "method", "degree", "interpolation"},
                          {{&point}}};
  ElementType source{.name = "Source", .optional = {"unit"}, .has_plugin_settings = true};
  ElementType imported{
      "Import", {"file"}, {"channel", "table", "indicated", "reference", "column", "row", "k"}};
  ElementType conversion{"Conversion", {"expression"}};
  ElementType channel{"Channel",
                      {"name", "role"},
                      {"unit", "low", "high", "priority", "accuracy", "range"},
                      model + Children{{&source, false},
                                       {&conversion, false},
                                       {&calibration, false},
                                       {&accuracy},
                                       {&imported}}};
  ElementType meta{"Meta", {}, {"name", "manufacturer", "model", "serial", "uuid"}};
  ElementType plugin{.name = "Plugin", .required = {"name"}, .has_plugin_settings = true};
  ElementType teds{
      "TEDS", {}, {"version"}, {{&meta, false}, {&plugin, false}, {&converter}, {&channel}}};
};

const Vocabulary& vocabulary() {
  static const Vocabulary words;
  return words;
}

}  // namespace

const ElementType& rig_type() {
  return vocabulary().rig;
}

const ElementType& teds_type() {
  return vocabulary().teds;
}

}  // namespace leafwise::teds
