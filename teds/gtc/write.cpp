#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>
#include <random>
#include <set>

#include "common/text/words.hpp"
#include "framework/gum/combine.hpp"
#include "teds/gtc/archive.hpp"
#include "teds/gtc/uid.hpp"

namespace leafwise::teds::gtc {
namespace {

using Json = nlohmann::json;

Json vector_json(const std::map<Uid, double>& components) {
  Json json{{"CLASS", "Vector"}, {"index", Json::array()}, {"value", Json::array()}};
  for (const auto& [uid, value] : components) {
    json["index"].push_back(uid.text());
    json["value"].push_back(value);
  }
  return json;
}

class Writer {
 public:
  Writer(const std::vector<Number>& numbers, std::vector<std::string>& lost) {
    for (const Number& number : numbers) {
      for (const Component& component : number.components) {
        if (positions_.try_emplace(component.leaf->identity, leaves_.size()).second) {
          leaves_.push_back(std::make_shared<Leaf>(*component.leaf));
          nodes_.push_back(node_of(*component.leaf));
        }
      }
    }
    const std::vector<LeafPtr> all(leaves_.begin(), leaves_.end());
    std::vector<CorrelatedPair> links = correlated_pairs(all);
    std::ranges::copy(ensemble_links(all), std::back_inserter(links));
    for (const auto& group : joined(all.size(), links)) {
      join(group, lost);
    }
    for (const auto& [i, j, r] : correlated_pairs(all)) {
      leaves_[i]->correlations.push_back({leaves_[j]->identity, r});
      leaves_[j]->correlations.push_back({leaves_[i]->identity, r});
    }
    for (std::size_t i = 0; i < leaves_.size(); ++i) {
      if (!leaves_[i]->ensemble.empty()) {
        std::set<std::string>& members = ensembles_[leaves_[i]->ensemble];
        members.insert(nodes_[i].uid.text());
        for (const Leaf::Partner& partner : leaves_[i]->correlations) {
          if (std::isfinite(leaves_[i]->dof) && !positions_.contains(partner.identity)) {
            members.insert(uid_of(partner.identity).text());
          }
        }
      }
    }
  }

  [[nodiscard]] Json leaves_json() const {
    Json all = Json::object();
    for (std::size_t i = 0; i < leaves_.size(); ++i) {
      const Leaf& leaf = *leaves_[i];
      const Node& node = nodes_[i];
      const std::string uid = node.uid.text();
      Json& json = all[uid] = {{"CLASS", "LeafNode"},
                               {"uid", uid},
                               {"label", node.label ? Json(*node.label) : Json()},
                               {"u", node.u},
                               {"df", leaf.dof},
                               {"independent", is_independent(i)}};
      if (is_independent(i)) {
        continue;
      }
      json["ensemble"] = leaf.ensemble.empty() ? Json::array() : Json(ensembles_.at(leaf.ensemble));
      json["correlation"] = {{uid, 1.0}};
      for (const Leaf::Partner& partner : leaf.correlations) {
        // It may be with a leaf that only another archive has.
        json["correlation"][uid_of(partner.identity).text()] = partner.r;
      }
    }
    return all;
  }

  /// GTC believes the u and df that are stated for a result, so they must be what it would find.
  void add(const Number& number, const std::string& uid, Json& archive) const {
    std::map<Uid, double> independent;
    std::map<Uid, double> dependent;
    std::vector<Component> as_written;
    for (const Component& component : number.components) {
      const std::size_t i = positions_.at(component.leaf->identity);
      (is_independent(i) ? independent : dependent)[nodes_[i].uid] = component.value;
      as_written.push_back({leaves_[i], component.value});
    }
    const Combination combined = combine(as_written);
    archive["intermediate_uids"][uid] = {number.tag, combined.u, combined.dof};
    archive["tagged_real"][number.tag] = {
        {"CLASS", "IntermediateReal"},
        {"value", number.value},
        {"label", number.tag},
        {"uid", uid},
        {"u_components", vector_json(independent)},
        {"d_components", vector_json(dependent)},
        {"i_components", {{"CLASS", "Vector"}, {"index", {uid}}, {"value", {combined.u}}}}};
  }

 private:
  [[nodiscard]] bool is_independent(std::size_t i) const {
    return nodes_[i].is_independent.value_or(leaves_[i]->correlations.empty() &&
                                             leaves_[i]->ensemble.empty());
  }

  /// In GTC, leaves with finite dof may be correlated only within an ensemble, which has one dof.
  void join(const std::vector<std::size_t>& group, std::vector<std::string>& lost) {
    const Leaf first = *leaves_[group.front()];
    double dof = infinite_dof;
    bool is_as_it_is = !first.ensemble.empty();
    for (const std::size_t i : group) {
      dof = std::min(dof, leaves_[i]->dof);
      is_as_it_is =
          is_as_it_is && leaves_[i]->ensemble == first.ensemble && leaves_[i]->dof == first.dof;
    }
    if (is_as_it_is || std::isinf(dof)) {
      return;
    }
    for (const std::size_t i : group) {
      leaves_[i]->dof = dof;
      leaves_[i]->ensemble = first.identity;
    }
    const auto labels = transformed(group, [&](std::size_t i) { return leaves_[i]->label; });
    lost.push_back(
        fmt::format("{} are written as one ensemble with their smallest dof, {}, as GTC "
                    "takes their correlation in no other way",
                    text::list(labels), dof));
  }

  std::vector<std::shared_ptr<Leaf>> leaves_;
  std::vector<Node> nodes_;
  std::map<Identity, std::size_t> positions_;
  std::map<Identity, std::set<std::string>> ensembles_;
};

}  // namespace

std::string write(const std::vector<Number>& numbers, std::vector<std::string>& lost) {
  const Writer writer(numbers, lost);
  Json archive{{"CLASS", "Archive"},
               {"version", version},
               {"leaf_nodes", writer.leaves_json()},
               {"tagged_complex", Json::object()},
               {"untagged_real", Json::object()}};
  std::random_device random;
  const std::string context = fmt::format("1{:010}{:010}{:010}", random(), random(), random());
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    writer.add(numbers[i], fmt::format("({}, {}, 0)", context, i + 1), archive);
  }
  // GTC finds the version in the text, with one space after its colon.
  return archive.dump(2, ' ', true, Json::error_handler_t::replace) + "\n";
}

}  // namespace leafwise::teds::gtc
