#include "ncap/host/acquire/relay.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "common/text/refusal.hpp"
#include "framework/gum/combine.hpp"

namespace leafwise::ncap {
namespace {

/// What a reading adds to an ensemble: the means over one window are an ensemble of their own.
std::string window_in(const std::string& reading) {
  return reading.substr(Identity::parse(reading).before(Occasion::Kind::mean).text().size());
}

Leaf in_reading(const exchange::Description& lasting, const std::string& reading) {
  const std::string window = lasting.ensemble.empty() ? "" : window_in(reading);
  Leaf leaf{.label = lasting.label,
            .identity = Identity::parse(lasting.identity + reading),
            .distribution = lasting.distribution,
            .dof = lasting.dof,
            .bound_factor = lasting.bound,
            .persistence = lasting.persistence,
            .ensemble = Identity::parse(lasting.ensemble + window),
            .copy_of = Identity::parse(lasting.copy_of),
            .archived = lasting.archived};
  for (const auto& [identity, r, persistence] : lasting.correlations) {
    const bool is_same = persistence == Persistence::same;
    leaf.correlations.push_back(
        {Identity::parse(is_same ? identity : identity + reading), r, persistence});
  }
  return leaf;
}

exchange::Description without(const Leaf& leaf, const std::string& reading) {
  const auto stem = [](const Identity& identity, const std::string& end) {
    const std::string& text = identity.text();
    return text.substr(0, text.size() - (text.ends_with(end) ? end.size() : 0));
  };
  exchange::Description lasting{
      stem(leaf.identity, reading),
      leaf.label,
      leaf.distribution,
      leaf.dof,
      leaf.bound_factor,
      leaf.persistence,
      leaf.ensemble.empty() ? "" : stem(leaf.ensemble, window_in(reading)),
      {},
      leaf.copy_of.text(),
      leaf.archived};
  for (const auto& [identity, r, persistence] : leaf.correlations) {
    lasting.correlations.push_back({stem(identity, reading), r, persistence});
  }
  return lasting;
}

Estimate provenance_of(const exchange::ResultMessage& message, const exchange::Leaves& leaves,
                       double scale) {
  if (leaves.version != message.leaves || leaves.leaves.size() != message.components.size()) {
    refuse("its leaves are not those of its result");
  }
  Estimate estimate;
  for (std::size_t i = 0; i < leaves.leaves.size(); ++i) {
    const double value = scale * message.components[i].value;
    estimate.components.push_back(
        {std::make_shared<const Leaf>(in_reading(leaves.leaves[i], message.components[i].reading)),
         value, 1});
  }
  estimate.components = merge(estimate.components);
  // Where leaves cancel, rounding is relative to the components and not to u.
  double largest = 0;
  for (const Component& component : estimate.components) {
    largest = std::max(largest, std::abs(component.value));
  }
  const double stated = std::abs(scale) * message.result.u;
  if (std::abs(combine(estimate.components).u - stated) > 1e-6 * std::max(stated, largest)) {
    refuse("its components do not add up to its u");
  }
  estimate.channels = message.channels;
  std::ranges::sort(estimate.channels);
  for (const Origin& origin : message.inputs) {
    estimate.come_from(origin);
  }
  estimate.come_from(message.origin);
  return estimate;
}

}  // namespace

const std::string& this_run() {
  static const std::string run = [] {
    std::random_device random;
    return fmt::format("{:08x}{:08x}", random(), random());
  }();
  return run;
}

Leaf outside(const Leaf& leaf, const std::string& host, std::uint64_t sample) {
  const bool lacks_reading =
      leaf.persistence != Persistence::same && lasting_identity(leaf) == leaf.identity;
  Leaf known =
      lacks_reading
          ? copy_for({Occasion::Kind::reading, fmt::format("{}:{}", this_run(), sample)}, leaf)
          : leaf;
  mark_as_copy(known);
  if (!host.empty() && leaf.identity.owner().host == host && !leaf.label.starts_with(host + ":")) {
    known.label = host + ":" + leaf.label;
  }
  return known;
}

std::pair<exchange::Description, std::string> describe(const Leaf& leaf) {
  const std::string reading = leaf.identity.text().substr(lasting_identity(leaf).text().size());
  exchange::Description lasting = without(leaf, reading);
  // A partner may be of another window. Then nothing of the leaf is taken to last.
  if (const Leaf again = in_reading(lasting, reading);
      again.correlations != leaf.correlations || again.ensemble != leaf.ensemble) {
    return {without(leaf, ""), ""};
  }
  return {std::move(lasting), reading};
}

void Relay::take(host::Reading& reading) {
  host::Relayed relayed = std::exchange(reading.relayed, {});
  if (relayed.result.empty()) {
    return;
  }
  try {
    if (relayed.leaves != last_.leaves) {
      leaves_ = exchange::read_leaves(relayed.leaves);
    }
    if (relayed != last_) {
      provenance_ = std::make_shared<const Estimate>(
          provenance_of(exchange::read_result(relayed.result), leaves_, relayed.scale));
      last_ = std::move(relayed);
    }
    reading.provenance = provenance_;
  } catch (const Refusal& refusal) {
    last_ = {};
    reading.status = Status::invalid;
    reading.reason = fmt::format("{}; check what publishes it", refusal.what());
  }
}

}  // namespace leafwise::ncap
