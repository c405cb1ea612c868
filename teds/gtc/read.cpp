#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "common/text/json.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"
#include "framework/gum/correlation_matrix.hpp"
#include "framework/gum/distribution.hpp"
#include "teds/gtc/archive.hpp"
#include "teds/gtc/uid.hpp"

namespace leafwise::teds::gtc {
namespace {

using Json = nlohmann::json;

/// GTC writes the bare word NaN for the degrees of freedom of an exact result, which is no JSON.
std::string as_json(const std::string& text) {
  std::string json;
  bool is_in_string = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool is_word = !is_in_string && text.compare(i, 3, "NaN") == 0;
    const bool is_escape = is_in_string && text[i] == '\\';
    is_in_string = is_in_string != (text[i] == '"');
    json += is_word ? "null" : text.substr(i, is_escape ? 2 : 1);
    i += (is_word ? 2 : 0) + (is_escape ? 1 : 0);
  }
  return json;
}

double number_in(const Json& json, double least, double most, const char* what) {
  if (!json.is_number() || json.get<double>() < least || json.get<double>() > most) {
    refuse("it has an impossible {}; write the archive again", what);
  }
  return json.get<double>();
}

class Reader {
 public:
  Reader(const Json& archive, const std::string& source) {
    std::map<std::string, int> uses;
    for (const auto& [key, json] : archive.at("leaf_nodes").items()) {
      const Json& label = json.at("label");
      const Node node{Uid::parse(key),
                      label.is_null() ? std::nullopt : std::optional(label.get<std::string>()),
                      number_in(json.at("u"), 0, 1e300, "standard uncertainty"),
                      json.at("independent").get<bool>()};
      Leaf leaf = leaf_of(node, source);
      leaf.dof = json.at("df").is_null() ? infinite_dof : number_in(json.at("df"), 1, 1e300, "df");
      leaf.bound_factor = default_bound_factor(leaf.distribution, leaf.dof);
      // GTC's labels need not differ.
      if (const int count = ++uses[leaf.label]; count > 1 && leaf.label.starts_with(source + ":")) {
        leaf.label += fmt::format(" ({})", count);
      }
      entries_[node.uid] = {&json, node.u, std::make_shared<Leaf>(std::move(leaf))};
    }
    for (const auto& [uid, entry] : entries_) {
      if (!entry.json->at("independent").get<bool>()) {
        relate(uid, entry);
      }
    }
  }

  [[nodiscard]] Number number(const Json& json) const {
    if (json.at("CLASS") == "ElementaryReal") {
      const Entry& leaf = entry(json.at("uid"));
      return {"", number_in(json.at("x"), -1e308, 1e308, "value"), {{leaf.leaf, leaf.u, leaf.u}}};
    }
    Number found{.value = number_in(json.at("value"), -1e308, 1e308, "value")};
    for (const char* part : {"u_components", "d_components"}) {
      const Json& index = json.at(part).at("index");
      const Json& values = json.at(part).at("value");
      if (index.size() != values.size()) {
        refuse("it has {} components for {} leaves; write the archive again", values.size(),
               index.size());
      }
      for (std::size_t i = 0; i < index.size(); ++i) {
        const Entry& leaf = entry(index.at(i));
        found.components.push_back(
            {leaf.leaf, number_in(values.at(i), -1e300, 1e300, "component"), leaf.u});
      }
    }
    if (merge(found.components).size() != found.components.size()) {
      refuse("it has two components for one leaf; write the archive again");
    }
    if (const auto impossible = impossibly_correlated(leaves_of(found.components));
        !impossible.empty()) {
      throw Refusal(explain_impossible(impossible));
    }
    return found;
  }

 private:
  struct Entry {
    const Json* json;
    double u;
    std::shared_ptr<Leaf> leaf;
  };

  [[nodiscard]] const Entry& entry(const std::string& uid) const {
    const auto found = entries_.find(Uid::parse(uid));
    if (found == entries_.end()) {
      refuse("it lacks the leaf {}; write the archive again", text::quote(uid));
    }
    return found->second;
  }

  static void relate(const Uid& uid, const Entry& own) {
    if (own.json->contains("correlation")) {
      for (const auto& [key, r] : own.json->at("correlation").items()) {
        if (const Uid other = Uid::parse(key); other != uid) {
          own.leaf->correlations.push_back(
              {identity_of(other), number_in(r, -1, 1, "correlation")});
        }
      }
    }
    // The parts of a complex number count as one term too.
    for (const char* group : {"complex", "ensemble"}) {
      const auto members = transformed(own.json->value(group, Json::array()), Uid::parse);
      if (members.size() > 1) {
        own.leaf->ensemble = identity_of(std::ranges::min(members));
      }
    }
  }

  std::map<Uid, Entry> entries_;
};

Number find(const Json& archive, const std::string& tag, const std::string& source) {
  if (!archive.is_object() || !archive.contains("leaf_nodes")) {
    refuse("it is no archive of GTC; name a file from its dumps_json");
  }
  if (archive.value("version", "") != version) {
    refuse("its format is not 1.5.0; load it with GTC 1.5, and write it again");
  }
  if (archive.at("tagged_complex").contains(tag)) {
    refuse(
        "{} is a complex number, and quantities here are real; archive its real or imaginary "
        "part, or its magnitude",
        text::quote(tag));
  }
  const Json& numbers = archive.at("tagged_real");
  if (!numbers.contains(tag)) {
    const auto tags = transformed(numbers.items(), [](const auto& item) { return item.key(); });
    refuse("it has no number tagged {}; {}", text::quote(tag), text::suggest(tag, tags));
  }
  return Reader(archive, source).number(numbers.at(tag));
}

}  // namespace

Number read(const std::string& archive, const std::string& tag, const std::string& source) {
  try {
    text::check_json_nesting(archive);
    Number number = find(Json::parse(as_json(archive)), tag, source);
    number.tag = tag;
    return number;
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    refuse("it is no sound archive ({}); write it with dumps_json of GTC 1.5",
           cause.substr(cause.find("] ") + 2, 200));
  }
}

}  // namespace leafwise::teds::gtc
