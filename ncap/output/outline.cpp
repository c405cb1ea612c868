#include "ncap/output/outline.hpp"

#include <array>
#include <cmath>
#include <set>
#include <unordered_map>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "ncap/output/figures.hpp"

namespace leafwise::ncap {
namespace {

class Outliner {
  using Kind = Branch::Kind;

 public:
  Outliner(const RigDescription& description, const Assembly& assembly)
      : roles_(description.roles) {
    for (ChannelId id = 0; id < assembly.channels.size(); ++id) {
      if (const auto& built = assembly.channels[id]) {
        add_channel(id, *built, description.drivers[id]);
      }
    }
    add_names(description.rig);
    for (const Output& output : assembly.outputs) {
      const teds::Measurand& measurand = *output.measurand;
      const std::size_t result =
          add("name " + measurand.name, Kind::result, measurand.name,
              fmt::format("{} = {}", per_unit(measurand.name, output.value.unit.name),
                          text::join(text::words(measurand.expression.text()), " ")));

      results_.push_back(result);
      for (const std::string_view name : measurand.expression.names()) {
        link(result, fmt::format("name {}", name));
      }
    }
  }

  TreeOutline finish() {
    mark_shared();
    return {std::move(branches_), std::move(results_)};
  }

 private:
  std::size_t find(const std::string& key) {
    const auto [at, is_new] = index_.try_emplace(key, branches_.size());
    if (is_new) {
      branches_.emplace_back();
    }
    return at->second;
  }

  std::size_t add(const std::string& key, Kind kind, const std::string& name, std::string text) {
    const std::size_t branch = find(key);
    branches_[branch].kind = kind;
    branches_[branch].name = name;
    branches_[branch].text = std::move(text);
    return branch;
  }

  void link(std::size_t parent, const std::string& key) {
    const std::size_t child = find(key);
    if (links_.emplace(parent, child).second) {
      branches_[parent].children.push_back(child);
    }
  }

  void add_leaf(std::size_t parent, const std::string& label, Distribution distribution,
                double dof) {
    add("leaf " + label, Kind::leaf, label,
        fmt::format("• {}  {}{}", label, to_string(distribution),
                    std::isinf(dof) ? "" : ", dof " + text::show(dof, 4)));
    link(parent, "leaf " + label);
  }

  void add_input(const std::string& key, const teds::Input& input) {
    const std::size_t branch =
        add(key, Kind::input, input.name,
            fmt::format("{} ← {}", per_unit(input.name, input.unit.name), input.role));
    for (const ChannelId id : roles_.offering(input.role)) {
      link(branch, fmt::format("channel {}", id));
    }
  }

  void add_channel(ChannelId id, const BuiltChannel& built, const std::optional<Driver>& driver) {
    const Offer& offer = roles_.offers()[id];
    const teds::Channel& channel = *offer.channel;
    const std::string maker =
        text::join(text::words(offer.device->manufacturer + " " + offer.device->model), " ");
    const std::string facts = join_stated(
        {maker, offer.device->serial.empty() ? "" : "serial " + offer.device->serial,
         driver ? "plugin " + offer.device->plugin : "",
         roles_.offering(channel.role).size() > 1 ? "priority " + text::show(channel.priority)
                                                  : ""});
    const std::size_t branch =
        add(fmt::format("channel {}", id), Kind::channel, offer.name(),
            fmt::format("{}{}{}", per_unit(offer.name(), channel.unit.name),
                        channel.conversion ? " = " + channel.conversion->expression.text() : "",
                        facts.empty() ? "" : "  (" + facts + ")"));
    for (const teds::Input& input : channel.model.inputs) {
      const std::string key = fmt::format("input {} {}", id, input.name);
      add_input(key, input);
      link(branch, key);
    }
    for (const LeafPtr& leaf : built.leaves) {
      add_leaf(branch, leaf->label, leaf->distribution, leaf->dof);
    }
  }

  void add_names(const teds::Rig& rig) {
    for (const teds::Input& input : rig.model.inputs) {
      add_input("name " + input.name, input);
    }
    for (const auto& [place, name, value, unit, size, global_label, is_rounded, description,
                      doubt] : rig.model.quantities) {
      const std::size_t branch =
          add("name " + name, Kind::quantity, name,
              fmt::format("{} = {}{}", name, text::with_unit(text::show(value), unit.name),
                          size ? "" : ", exact"));
      if (size) {
        add_leaf(branch, global_label.empty() ? name : global_label, size->distribution(),
                 size->dof());
      }
    }
    for (const auto& [place, name, unit, file, value, components] : rig.archived) {
      const std::size_t branch =
          add("name " + name, Kind::quantity, name,
              fmt::format("{} = {}, from {}", name, text::with_unit(text::show(value), unit.name),
                          file.filename().string()));
      for (const Component& component : components) {
        add_leaf(branch, component.leaf->label, component.leaf->distribution, component.leaf->dof);
      }
    }
    for (const auto& all : rig.observations) {
      for (const auto& [place, name, unit, values, doubt] : all) {
        const std::size_t branch = add("name " + name, Kind::quantity, name,
                                       fmt::format("{} = the mean of {} observations",
                                                   per_unit(name, unit.name), values.size()));
        add_leaf(branch, name, Distribution::normal, static_cast<double>(values.size()) - 1);
      }
    }
  }

  /// A branch is visited twice at most: once to reach it, and once more to find it shared.
  void mark_shared() {
    std::vector<int> visits(branches_.size());
    for (std::vector<std::size_t> waiting = results_; !waiting.empty();) {
      const std::size_t parent = waiting.back();
      waiting.pop_back();
      for (const std::size_t child : branches_[parent].children) {
        branches_[child].is_shared = ++visits[child] > 1;
        if (visits[child] <= 2 && branches_[child].kind != Kind::result) {
          waiting.push_back(child);
        }
      }
    }
  }

  const Roles& roles_;
  std::vector<Branch> branches_;
  std::unordered_map<std::string, std::size_t> index_;
  std::set<std::pair<std::size_t, std::size_t>> links_;
  std::vector<std::size_t> results_;
};

std::string remark(const Branch& branch, bool is_drawn) {
  if (branch.kind == Branch::Kind::result) {
    return branch.is_shared ? "  [shared, drawn on its own]" : "  [drawn on its own]";
  }
  if (is_drawn && !branch.children.empty()) {
    return "  [shared, drawn above]";
  }
  return branch.is_shared ? "  [shared]" : "";
}

void draw(const TreeOutline& tree, std::size_t root, std::vector<bool>& is_drawn,
          std::string& page) {
  struct Line {
    std::size_t branch;
    std::string lead;
    std::string indent;
  };
  for (std::vector<Line> waiting{{root, "", ""}}; !waiting.empty();) {
    const Line line = std::move(waiting.back());
    waiting.pop_back();
    const Branch& branch = tree.branches[line.branch];
    const bool is_elsewhere =
        line.branch != root && (branch.kind == Branch::Kind::result || is_drawn[line.branch]);
    page += line.lead + text::printable(branch.text) +
            (line.branch == root ? "" : remark(branch, is_drawn[line.branch])) + "\n";
    is_drawn[line.branch] = true;
    for (std::size_t i = is_elsewhere ? 0 : branch.children.size(); i-- > 0;) {
      const bool is_last = i + 1 == branch.children.size();
      waiting.push_back({branch.children[i], line.indent + (is_last ? "└─ " : "├─ "),
                         line.indent + (is_last ? "   " : "│  ")});
    }
  }
}

}  // namespace

std::string_view to_string(Branch::Kind kind) {
  constexpr std::array names{"result", "input", "quantity", "channel", "leaf"};
  return names.at(static_cast<std::size_t>(kind));
}

TreeOutline outline_tree(const RigDescription& description, const Assembly& assembly) {
  return Outliner(description, assembly).finish();
}

std::string draw_tree(const RigDescription& description, const Assembly& assembly) {
  const TreeOutline tree = outline_tree(description, assembly);
  std::vector<bool> is_drawn(tree.branches.size());
  std::string page;
  for (const std::size_t result : tree.results) {
    page += page.empty() ? "" : "\n";
    draw(tree, result, is_drawn, page);
  }
  return page;
}

}  // namespace leafwise::ncap
