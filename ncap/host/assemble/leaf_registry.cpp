#include "ncap/host/assemble/leaf_registry.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "common/text/words.hpp"
#include "framework/gum/correlation_matrix.hpp"
#include "framework/hash.hpp"
#include "leafwise/result.hpp"

namespace leafwise::ncap {
namespace {

// Beyond this many, settings are sampled. Each result checks its own leaves again.
constexpr std::size_t most_settings = 4096;

}  // namespace

std::size_t LeafRegistry::add_switch(std::size_t positions) {
  switches_.push_back(positions);
  return switches_.size() - 1;
}

LeafPtr LeafRegistry::add(Leaf leaf, const LeafOrigin& origin) {
  const auto [at, is_new] = by_label_.try_emplace(leaf.label, entries_.size());
  if (is_new) {
    entries_.push_back({.place = origin.place, .sharing = origin.sharing});
  } else {
    share(entries_[at->second], leaf, origin);
  }
  Entry& entry = entries_[at->second];
  if (origin.in_use) {
    entry.uses.push_back(*origin.in_use);
  }
  for (const std::string& alias : origin.aliases) {
    by_alias_[alias].push_back(at->second);
  }
  return entry.copies.emplace_back(std::make_shared<Leaf>(std::move(leaf)));
}

void LeafRegistry::share(Entry& entry, Leaf& leaf, const LeafOrigin& origin) {
  const Leaf& first = *entry.copies.front();
  if (origin.sharing == LeafOrigin::Sharing::none || origin.sharing != entry.sharing ||
      leaf.identity != first.identity) {
    diagnostics_.error(
        origin.place, "duplicate-label",
        fmt::format("the label {} is also that of a leaf at {}; give one another name, "
                    "or both the same label=\"…\" if they are one influence",
                    text::quote(leaf.label), to_string(entry.place)),
        {entry.place});
  } else if (leaf.distribution != first.distribution || leaf.dof != first.dof) {
    diagnostics_.error(
        origin.place, "duplicate-label",
        fmt::format("the label {} is {} with dof {} here, but {} with dof {} at {}; one influence "
                    "has one distribution and dof, so make them agree",
                    text::quote(leaf.label), to_string(leaf.distribution), leaf.dof,
                    to_string(first.distribution), first.dof, to_string(entry.place)),
        {entry.place});
  }
  leaf.correlations = first.correlations;
  if (leaf.persistence != first.persistence) {
    leaf.persistence = Persistence::unknown;
    for (const auto& copy : entry.copies) {
      copy->persistence = Persistence::unknown;
    }
  }
}

void LeafRegistry::correlate(const Place& place, std::size_t a, std::size_t b, double r) {
  leafwise::correlate(*entries_[a].copies.front(), *entries_[b].copies.front(), r);
  for (Entry* entry : {&entries_[a], &entries_[b]}) {
    entry->correlated_at = entry->correlated_at.file.empty() ? place : entry->correlated_at;
    for (const auto& copy : std::span(entry->copies).subspan(1)) {
      copy->correlations.push_back(entry->copies.front()->correlations.back());
    }
  }
}

void LeafRegistry::correlate(const Place& place, const Leaf& a, const Leaf& b, double r) {
  diagnostics_.attempt(place, "bad-correlation", "Correlation",
                       [&] { correlate(place, by_label_.at(a.label), by_label_.at(b.label), r); });
}

std::vector<std::size_t> LeafRegistry::find(const Place& place, const std::string& name,
                                            const std::string& prefix) const {
  std::set<std::size_t> found;
  for (const std::string& whole : {prefix + name, name}) {
    if (const auto exact = by_label_.find(whole); exact != by_label_.end()) {
      found.insert(exact->second);
    }
    if (const auto alias = by_alias_.find(whole); alias != by_alias_.end()) {
      found.insert(alias->second.begin(), alias->second.end());
    }
    if (!found.empty()) {
      return {found.begin(), found.end()};
    }
  }
  const auto covers = [&](const std::string& start) {
    return name.starts_with(start) || prefix.starts_with(start);
  };
  if (std::ranges::any_of(absent_, covers)) {
    diagnostics_.warning(place, "absent-device",
                         fmt::format("the device of the leaf {} is away, so what is said of "
                                     "it here does not apply; if it holds for the device "
                                     "that serves in its place, name that one's leaf",
                                     text::quote(name)));
    return {};
  }
  if (std::ranges::any_of(excused_, covers)) {
    return {};
  }
  std::set<std::string> known;
  for (const auto& [label, entry] : by_label_) {
    known.insert(label);
  }
  for (const auto& [alias, entries] : by_alias_) {
    known.insert(alias);
  }
  refuse("no leaf is named {}; {}", text::quote(name),
         text::suggest(name, {known.begin(), known.end()}));
}

void LeafRegistry::relate(const teds::Model& model, const std::string& prefix) {
  for (const teds::Correlation& pair : model.correlations) {
    diagnostics_.attempt(pair.place, "bad-correlation", "Correlation", [&] {
      if (pair.between == pair.other) {
        refuse("{} stands on both sides; name two leaves", text::quote(pair.between));
      }
      const auto others = find(pair.place, pair.other, prefix);
      for (const std::size_t a : find(pair.place, pair.between, prefix)) {
        for (const std::size_t b : others) {
          // Two roles may have come to share a converter. Its leaf needs no r with itself.
          if (a != b) {
            correlate(pair.place, a, b, pair.r);
          }
        }
      }
    });
  }
  for (const teds::Ensemble& ensemble : model.ensembles) {
    diagnostics_.attempt(ensemble.place, "bad-correlation", "Ensemble", [&] {
      std::vector<Leaf*> members;
      for (const std::string& name : ensemble.members) {
        for (const std::size_t index : find(ensemble.place, name, prefix)) {
          std::ranges::transform(entries_[index].copies, std::back_inserter(members),
                                 &std::shared_ptr<Leaf>::get);
        }
      }
      make_ensemble(members);
    });
  }
}

std::vector<LeafPtr> LeafRegistry::find_impossible(const std::vector<std::size_t>& group) const {
  std::map<std::size_t, std::size_t> setting;
  std::size_t settings = 1;
  for (const std::size_t index : group) {
    for (const auto& use : entries_[index].uses) {
      for (const Position& position : use) {
        if (setting.try_emplace(position.which).second) {
          settings = std::min(settings * switches_[position.which], most_settings + 1);
        }
      }
    }
  }
  const auto holds = [&](const std::vector<Position>& use) {
    return std::ranges::all_of(use,
                               [&](const Position& at) { return setting[at.which] == at.value; });
  };
  for (std::size_t number = 0; number < settings; ++number) {
    std::size_t digits = number;
    for (auto& [which, value] : setting) {
      value = (settings > most_settings ? mix(number, which) : digits) % switches_[which];
      digits /= switches_[which];
    }
    std::vector<LeafPtr> in_use;
    for (const std::size_t index : group) {
      if (std::ranges::any_of(entries_[index].uses, holds)) {
        in_use.push_back(entries_[index].copies.front());
      }
    }
    if (auto impossible = impossibly_correlated(in_use); !impossible.empty()) {
      return impossible;
    }
  }
  return {};
}

std::vector<LeafPtr> LeafRegistry::leaves() const {
  return transformed(entries_, [](const Entry& entry) -> LeafPtr { return entry.copies.front(); });
}

void LeafRegistry::check_correlations() {
  const std::vector<LeafPtr> all = leaves();
  if (impossibly_correlated(all).empty()) {
    return;
  }
  for (const auto& group : joined(all.size(), correlated_pairs(all))) {
    if (const auto impossible = find_impossible(group); !impossible.empty()) {
      diagnostics_.error(entries_[by_label_.at(impossible.front()->label)].correlated_at,
                         "bad-correlation", "Correlation: " + explain_impossible(impossible));
    }
  }
}

}  // namespace leafwise::ncap
