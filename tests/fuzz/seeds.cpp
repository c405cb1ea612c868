#include "tests/fuzz/seeds.hpp"

#include <algorithm>
#include <set>

#include "common/dot16/message.hpp"
#include "common/text/file.hpp"
#include "framework/exchange/messages.hpp"
#include "teds/convert.hpp"
#include "teds/gtc/archive.hpp"

namespace leafwise::fuzz::seeds {
namespace {

namespace fs = std::filesystem;
using Words = std::set<std::string>;

std::set<fs::path> fixtures(const fs::path& root, const Words& endings) {
  std::set<fs::path> found;
  for (const char* folder : {"examples", "tests/cases", "tests/fuzz/logs"}) {
    for (const fs::path& path : fs::recursive_directory_iterator(root / folder)) {
      if (endings.contains(path.extension())) {
        found.insert(path);
      }
    }
  }
  return found;
}

Inputs contents(const fs::path& root, const Words& endings) {
  Inputs all;
  for (const fs::path& path : fixtures(root, endings)) {
    all.push_back(text::read_bytes(path));
  }
  return all;
}

void collect(const teds::Element& element, const Words& names, Words& values) {
  for (const teds::Attribute& attribute : element.attributes) {
    if (names.contains(attribute.name)) {
      values.insert(attribute.value);
    }
  }
  for (const teds::Element& child : element.children) {
    collect(child, names, values);
  }
}

Inputs attributes(const fs::path& root, const Words& names) {
  Words values;
  for (const fs::path& path : fixtures(root, {".xml"})) {
    Diagnostics ignored;
    collect(teds::read_xml(path, ignored).value_or(teds::Element()), names, values);
  }
  return {values.begin(), values.end()};
}

/// Every data sheet that can be put into those forms.
Inputs conversions(const fs::path& root, const std::vector<teds::ConvertOptions>& forms) {
  Words all;
  for (const fs::path& path : fixtures(root, {".xml", ".hex"})) {
    for (const teds::ConvertOptions& form : forms) {
      Diagnostics ignored;
      if (const auto converted = teds::convert(path, form, ignored)) {
        all.insert(converted->content);
      }
    }
  }
  return {all.begin(), all.end()};
}

}  // namespace

Inputs expressions(const fs::path& root) {
  Inputs all = attributes(root, {"expression"});
  all.insert(all.end(), {"V^2 / (R * (1 + 3.93e-3[1/K] * (T - 20[degC])))",
                         "max(abs(x), hypot(x, y)) * atan2(y, x)",
                         "kelvin(rtd(1 + x, 3.9083e-3, -5.775e-7, -4.183e-12))"});
  return all;
}

Inputs sizes(const fs::path& root) {
  return attributes(root, {"standard", "expanded", "limit", "step", "linearity"});
}

Inputs dot0(const fs::path& root) {
  return conversions(root,
                     {{.to = "1451.0"}, {.to = "1451.0", .edition = teds::dot0::Edition::of_2024}});
}

Inputs dot4(const fs::path& root) {
  using teds::dot4::Container;
  std::vector<teds::ConvertOptions> forms;
  for (const Container container :
       {Container::ted, Container::stream, Container::ds2430a, Container::ds2431}) {
    forms.push_back({.to = "1451.4", .container = container});
  }
  Inputs all = conversions(root, forms);
  std::ranges::copy(contents(root, {".hex"}), std::back_inserter(all));
  return all;
}

Inputs xml(const fs::path& root) {
  return contents(root, {".xml", ".dcc"});
}

Inputs logs(const fs::path& root) {
  return contents(root, {".csv", ".dat", ".lvm"});
}

Inputs messages(const fs::path& /*root*/) {
  const exchange::Description leaf{.identity = "left|1|dmm/v/offset",
                                   .label = "left:dmm/v/offset",
                                   .dof = 4,
                                   .ensemble = "e",
                                   .correlations = {{"|ref", 0.5}}};
  const Origin origin{"left", "V", "run", 7};
  const Result result{.name = "V",
                      .unit = "V",
                      .value = 5,
                      .u = 0.1,
                      .dof = 4,
                      .k = 2,
                      .probability = 0.9,
                      .expanded = 0.2,
                      .worst_case = 0.3,
                      .warnings = {{"nonlinear", "it is"}}};
  const auto a =
      make_leaf("a", Identity(Owner{"bench"}, "a"), Size::standard(1, Distribution::normal, 4));
  const auto b =
      make_leaf("b", Identity(Owner{"bench"}, "b"), Size::standard(1, Distribution::normal, 4));
  correlate(*a, *b, 0.5);
  std::vector<std::string> lost;
  Inputs all{exchange::write(exchange::Presence{true, "run"}),
             exchange::write(exchange::Leaves{"1", {leaf}}),
             exchange::write(exchange::ResultMessage{.origin = origin,
                                                     .period = 1,
                                                     .lifetime = 3,
                                                     .result = result,
                                                     .leaves = "1",
                                                     .components = {{leaf.identity, "", 0.1}},
                                                     .inputs = {origin}}),
             teds::gtc::write({{"y", 5, {{a, 0.1, 1}, {b, 0.2, 1}}}}, lost)};
  using dot16::Service;
  const std::string id(dot16::uuid_size, '\1');
  dot16::Message message{.app = id,
                         .ncap = id,
                         .tim = id,
                         .channel = 1,
                         .name = "n",
                         .address = "127.0.0.1",
                         .tims = {id},
                         .channels = {1},
                         .texts = {"t"},
                         .value = "1.5",
                         .teds = "abc"};
  for (const Service service :
       {Service::ncap_discovery, Service::tim_discovery, Service::channel_discovery,
        Service::read_sample, Service::read_channels, Service::query_teds, Service::read_teds}) {
    for (const dot16::Kind kind : {dot16::Kind::command, dot16::Kind::reply}) {
      message.service = service;
      message.kind = kind;
      all.push_back(encode(message, dot16::Form::binary));
      all.push_back(encode(message, dot16::Form::csv));
    }
  }
  return all;
}

}  // namespace leafwise::fuzz::seeds
