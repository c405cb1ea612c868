#include "ncap/host/assemble/assembly.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <unordered_map>
#include <unordered_set>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/gum/type_a.hpp"
#include "framework/gum/warning_codes.hpp"
#include "framework/hash.hpp"
#include "ncap/host/assemble/extent.hpp"
#include "ncap/host/load/order.hpp"

namespace leafwise::ncap {
namespace {

std::vector<Owner> owners(const RigDescription& description) {
  std::vector<Owner> identities;
  for (const auto& device : description.sheets) {
    identities.insert(identities.end(), device->channels.size(),
                      owner_of(description.rig.name, *device));
  }
  return identities;
}

std::string subject(const char* element, const std::string& name) {
  return fmt::format("{} {}", element, text::quote(name));
}

void check_scatter(const std::string& name, const Observations& series, Value& mean) {
  if (series.u() == 0) {
    mean.warn(
        warning_code::no_uncertainty,
        fmt::format(R"(the readings of {} are all equal, which says only that their resolution )"
                    R"(is coarse; add to it a Quantity with value="0" and that step)",
                    subject("Series", name)));
  } else if (is_autocorrelated(series.serial_correlation(), series.count())) {
    mean.warn(warning_code::autocorrelated,
              fmt::format("the readings of {} are not independent (neighbours have r = {:.2f}), so "
                          "s/√n is too small; remove the drift, or if they were sorted, list them "
                          "as they were taken",
                          subject("Series", name), series.serial_correlation()));
  }
}

class Assembler {
 public:
  Assembler(const RigDescription& description, const Choices& choices, Diagnostics& diagnostics)
      : rig_(description.rig),
        roles_(description.roles),
        diagnostics_(diagnostics),
        registry_(diagnostics),
        whole_{*graph_, registry_, roles_, choices, diagnostics, owners(description)},
        assembly_{graph_, graph_->input(),
                  std::vector<std::optional<BuiltChannel>>(roles_.offers().size())},
        faulty_(rig_.model.faulty_names.begin(), rig_.model.faulty_names.end()) {}

  Assembly assemble(const Drivers& drivers) {
    if (!diagnostics_.attempt(rig_.place, "too-large", "",
                              [&] { check_leaf_count(rig_, roles_, drivers); })) {
      return std::move(assembly_);
    }
    for (const ChannelId id : roles_.order()) {
      add_channel(id, drivers[id]);
    }
    for (const teds::Input& input : rig_.model.inputs) {
      // Even without a channel, its unit lets the expressions be checked.
      const auto found = supply(input);
      const Value value = found ? found->value : vacancy(input).value;
      define(input.place, "Input", input.name, value, Scope::Over::time, definition_of(input));
      assembly_.inputs.push_back(value.node);
    }
    for (const teds::Quantity& quantity : rig_.model.quantities) {
      add_quantity(quantity);
    }
    for (const auto& series : rig_.observations) {
      add_observations(series);
    }
    for (const teds::Archived& archived : rig_.archived) {
      add_archived(archived);
    }
    add_measurands();
    relate_leaves();
    diagnostics_.attempt(rig_.place, "too-large", "", [&] { check_window_load(*graph_); });
    std::ranges::copy(registry_.leaves(), std::back_inserter(assembly_.leaves));
    return std::move(assembly_);
  }

 private:
  /// Those that may serve the role, best first.
  [[nodiscard]] std::span<const ChannelId> candidates(const std::string& role) const {
    const auto chosen = whole_.choices.serving.find(role);
    return chosen != whole_.choices.serving.end() ? std::span(&chosen->second, 1)
                                                  : roles_.offering(role);
  }

  std::optional<Position> position_of(ChannelId id) {
    const Offer& offer = roles_.offers()[id];
    const auto others = candidates(offer.channel->role);
    const auto found = std::ranges::find(others, id);
    if (!offer.is_needed || found == others.end()) {
      return std::nullopt;
    }
    const auto [at, is_new] = role_switches_.try_emplace(offer.channel->role);
    at->second = is_new ? registry_.add_switch(others.size()) : at->second;
    return Position{at->second, static_cast<std::size_t>(found - others.begin())};
  }

  void add_channel(ChannelId id, const std::optional<Driver>& driver) {
    const Offer& offer = roles_.offers()[id];
    const teds::Channel& channel = *offer.channel;
    std::vector<Supply> inputs;
    for (const teds::Input& input : channel.model.inputs) {
      const auto found = offer.is_needed ? supply(input) : std::nullopt;
      inputs.push_back(found ? *found : vacancy(input));
    }
    if (!channel.is_faulty) {
      ChannelContext context(whole_, id, position_of(id));
      diagnostics_.attempt(channel.place, "bad-channel", subject("Channel", channel.name), [&] {
        assembly_.channels[id] = build_channel(context, driver, inputs, assembly_.time);
      });
    }
    const bool lacks_plugin = channel.has_raw && !offer.device->plugin.empty() && !driver;
    if (offer.device->is_faulty || !assembly_.channels[id] ||
        ((channel.is_pending || lacks_plugin) && offer.is_needed)) {
      registry_.excuse(offer.device->name + "/");
      registry_.excuse(channel.role + ":");
    } else if (channel.is_pending) {
      // It is never read, and so stays unknown. That is no excuse for the device's other labels.
      for (const std::string& start :
           {offer.name() + "/", offer.name() + "@", channel.role + ":"}) {
        registry_.excuse(start);
      }
    }
  }

  /// In the place of a channel, for a role that none serves.
  Supply vacancy(const teds::Input& input) {
    const Note note{.kind = Note::Kind::status,
                    .text = "no channel offers the role " + text::quote(input.role),
                    .status = Status::missing};
    return {declare(graph_->note(graph_->input(), note), input.unit),
            graph_->constant(static_cast<double>(note.status))};
  }

  /// The best channel whose status is the best. Nothing if there is none that fits.
  std::optional<Supply> supply(const teds::Input& input) {
    std::optional<Supply> best;
    for (const ChannelId id : candidates(input.role)) {
      const auto& built = assembly_.channels[id];
      const Offer& offer = roles_.offers()[id];
      const std::string what =
          fmt::format("{}: the role {} comes from {} ({})", subject("Input", input.name),
                      text::quote(input.role), offer.name(), to_string(offer.channel->place));
      if (!built) {
        continue;
      }
      const auto take = [&] {
        const Supply next{adopt(*graph_, built->supply.value, input.unit), built->supply.status};
        if (!best) {
          best = next;
          return;
        }
        const NodeId is_better = graph_->apply(Op::less, next.status, best->status);
        best->value.node = graph_->select(is_better, std::array{best->value.node, next.value.node});
        best->status = graph_->apply(Op::min, best->status, next.status);
      };
      diagnostics_.attempt(input.place, "bad-unit", what, take, {offer.channel->place});
    }
    if (candidates(input.role).empty()) {
      registry_.excuse(input.role + ":");
    }
    return best;
  }

  bool define(const Place& place, const char* element, const std::string& name, const Value& value,
              Scope::Over over, std::uint64_t definition = 0) {
    try {
      scope_.define(name, value, over, mix_text(definition, value.unit.name));
      return true;
    } catch (const Refusal& refusal) {
      diagnostics_.error(place, "duplicate-name",
                         fmt::format("{}: {}", subject(element, name), refusal.what()));
      return false;
    }
  }

  /// `figures` is as from digest_of().
  LeafPtr add_leaf(Leaf leaf, const Place& place, const std::string& name, std::uint64_t figures,
                   const std::string& global_label) {
    if (global_label.empty()) {
      leaf.label = name;
      leaf.identity = Identity(Owner{rig_.name, "", fmt::format("{:016x}", figures)}, name);
      return registry_.add(std::move(leaf), {place});
    }
    leaf.label = global_label;
    leaf.identity = Identity::global(global_label);
    return registry_.add(std::move(leaf), {place, LeafOrigin::Sharing::global, {name}});
  }

  Value with_leaf(const LeafPtr& leaf, double u, const Unit& unit) {
    return declare(graph_->affine(graph_->deviation(leaf, graph_->constant(u)), 1, leaf->estimate),
                   unit);
  }

  void add_quantity(const teds::Quantity& quantity) {
    const auto& [place, name, value, unit, size, global_label, is_rounded, description, doubt] =
        quantity;
    const std::uint64_t figures = digest_of(quantity);
    Value defined = size && !scope_.has(name)
                        ? with_leaf(add_leaf(unnamed_leaf(*size, Persistence::same, unit, value),
                                             place, name, figures, global_label),
                                    size->u(), unit)
                        : declare(graph_->constant(value), unit);
    defined.wording.is_error_term = size && value == 0;
    defined.wording.is_few_degrees = unit.offset != 0 && value != 0 && std::abs(value) <= 3;
    defined.warn(warning_code::doubtful, doubt);
    doubts_.insert(doubt);
    define(place, "Quantity", name, defined, Scope::Over::nothing, figures);
  }

  /// Its leaves were made elsewhere, with all their relations.
  void add_archived(const teds::Archived& archived) {
    NodeId node = graph_->constant(archived.value);
    std::uint64_t figures = mix_number(0, archived.value);
    for (const auto& [leaf, value, standard] : archived.components) {
      const double size = standard > 0 ? standard : 1;
      node = graph_->apply(
          Op::add, node,
          graph_->affine(graph_->deviation(leaf, graph_->constant(size)), value / size));
      figures = mix_text(mix_number(figures, value), leaf->identity.text());
      assembly_.leaves.push_back(leaf);
    }
    node = graph_->note(node, {Note::Kind::linearised});
    define(archived.place, "Import", archived.name, declare(node, archived.unit),
           Scope::Over::nothing, figures);
  }

  void add_observations(const std::vector<teds::Series>& all) {
    std::vector<std::pair<LeafPtr, Observations>> done;
    for (const auto& [place, name, unit, values, doubt] : all) {
      if (scope_.has(name)) {
        define(place, "Series", name, {}, Scope::Over::nothing);
        continue;
      }
      const Observations series(values);
      Leaf blank = unnamed_leaf(Size::standard(series.u(), Distribution::normal, series.dof()),
                                Persistence::same, unit, series.mean());
      // A series on its own may still join an Ensemble.
      blank.ensemble = all.size() > 1 ? Identity(Owner{rig_.name}, all.front().name) : Identity();
      const std::uint64_t figures =
          std::accumulate(values.begin(), values.end(), mix_text(0, name), mix_number);
      const LeafPtr leaf = add_leaf(std::move(blank), place, name, figures, "");
      Value mean = with_leaf(leaf, series.u(), unit);
      mean.warn(warning_code::doubtful, doubt);
      doubts_.insert(doubt);
      check_scatter(name, series, mean);
      define(place, "Series", name, mean, Scope::Over::nothing, figures);
      for (const auto& [other_leaf, other] : done) {
        registry_.correlate(place, *leaf, *other_leaf, series.correlation(other));
      }
      done.emplace_back(leaf, series);
    }
  }

  Order order_measurands() {
    std::unordered_map<std::string_view, std::size_t> index;
    for (std::size_t i = 0; i < rig_.measurands.size(); ++i) {
      if (!scope_.has(rig_.measurands[i].name)) {
        index.try_emplace(rig_.measurands[i].name, i);
      }
    }
    std::vector<std::vector<std::size_t>> needs(rig_.measurands.size());
    for (std::size_t i = 0; i < needs.size(); ++i) {
      for (const std::string_view name : rig_.measurands[i].expression.names()) {
        if (const auto found = index.find(name); found != index.end()) {
          needs[i].push_back(found->second);
        }
      }
    }
    return dependency_order(needs);
  }

  void report_cycle(const std::vector<std::size_t>& cycle) {
    std::string circle;
    for (const std::size_t i : cycle) {
      circle += rig_.measurands[i].name + " needs ";
      faulty_.insert(rig_.measurands[i].name);
    }
    const teds::Measurand& first = rig_.measurands[cycle.front()];
    diagnostics_.error(first.place, "cycle",
                       fmt::format("{}: the results form a cycle: {}{}; solve for one of them",
                                   subject("Measurand", first.name), circle, first.name));
  }

  void check_limits(const teds::Measurand& measurand, Value& value) const {
    const std::string own = std::exchange(value.wording.left_unit, "");
    if (!measurand.tolerance.has_limit()) {
      return;
    }
    if (!own.empty()) {
      value.warn(
          warning_code::doubtful,
          fmt::format(
              R"(its limits were read in {}, as it has no unit; write unit="{}", or else unit="{}")",
              describe(value.unit), value.unit.name.empty() ? "1" : value.unit.name, own));
    }
    if (const Coverage& coverage = rig_.coverage; !coverage.k && coverage.probability < 0.5) {
      value.warn(
          warning_code::doubtful,
          fmt::format(
              R"(the rig's intervals were given a probability of {} %, which looks like a risk; write probability="95%", or else give k)",
              text::show(100 * coverage.probability)));
    }
  }

  std::optional<Value> compile(const teds::Measurand& measurand) {
    const auto is_absent = [&](std::string_view name) {
      return faulty_.contains(std::string(name)) && !scope_.has(std::string(name));
    };
    std::optional<Value> value;
    if (faulty_.empty() || std::ranges::none_of(measurand.expression.names(), is_absent)) {
      const std::string what =
          fmt::format("{}: expression={}", subject("Measurand", measurand.name),
                      text::quote(measurand.expression.text()));
      diagnostics_.attempt(measurand.place, "bad-expression", what, [&] {
        value = scope_.compile(*graph_, measurand.expression,
                               measurand.unit ? &*measurand.unit : nullptr);
        check_limits(measurand, *value);
      });
    }
    return value;
  }

  /// Each once, at the first result that has it. The reader has reported those of the names.
  void report_doubts(const teds::Measurand& measurand, const Value& value) {
    for (const auto& [code, message] : value.warnings) {
      if (code == warning_code::doubtful && doubts_.insert(message).second) {
        diagnostics_.warning(measurand.place, "doubtful",
                             fmt::format("{}: {}", subject("Measurand", measurand.name), message));
      }
    }
  }

  void add_measurands() {
    const Order order = order_measurands();
    for (const auto& cycle : order.cycles) {
      report_cycle(cycle);
    }
    for (const std::size_t i : order.items) {
      const teds::Measurand& measurand = rig_.measurands[i];
      const auto value = compile(measurand);
      if (value && define(measurand.place, "Measurand", measurand.name, *value, Scope::Over::time,
                          scope_.definition_of(measurand.expression))) {
        assembly_.outputs.push_back({&measurand, with_notes(*graph_, *value)});
        report_doubts(measurand, *value);
      } else {
        faulty_.insert(measurand.name);
      }
    }
    std::ranges::sort(assembly_.outputs, {}, &Output::measurand);
  }

  void relate_leaves() {
    for (const std::string& name : rig_.model.faulty_names) {
      registry_.excuse(name);
    }
    for (const std::string& start : whole_.choices.absent) {
      registry_.excuse_absence(start);
    }
    for (const Offer& offer : roles_.offers()) {
      if (offer.is_needed) {
        registry_.relate(offer.channel->model, offer.name() + "/");
      }
    }
    registry_.relate(rig_.model, "");
    registry_.check_correlations();
  }

  const teds::Rig& rig_;
  const Roles& roles_;
  Diagnostics& diagnostics_;
  std::shared_ptr<Graph> graph_ = std::make_shared<Graph>();
  LeafRegistry registry_;
  AssemblyContext whole_;
  Assembly assembly_;
  Scope scope_;
  std::map<std::string, std::size_t> role_switches_;
  std::unordered_set<std::string> faulty_;
  std::unordered_set<std::string> doubts_;
};

}  // namespace

std::vector<NodeId> Assembly::output_nodes() const {
  return transformed(outputs, [](const Output& one) { return one.value.node; });
}

const ReadingInputs& Assembly::reading_of(ChannelId channel) const {
  const auto& built = channels.at(channel);
  if (!built || !built->reading) {
    throw std::logic_error("the channel has no reading");
  }
  return *built->reading;
}

Assembly assemble(const RigDescription& description, const Choices& choices,
                  Diagnostics& diagnostics) {
  return Assembler(description, choices, diagnostics).assemble(description.drivers);
}

}  // namespace leafwise::ncap
