#include "ncap/daemon/mqtt/packer.hpp"

#include <set>

#include "common/lists.hpp"
#include "framework/hash.hpp"
#include "ncap/host/acquire/relay.hpp"

namespace leafwise::ncap {
namespace {

using Kind = exchange::ResultMessage::Kind;

Kind kind_of(const Unit& unit) {
  if (!is_temperature(unit)) {
    return Kind::unstated;
  }
  if (unit.kind == leafwise::Kind::point) {
    return Kind::point;
  }
  const bool is_difference =
      unit.kind == leafwise::Kind::difference_of_points || unit.name.starts_with("delta_");
  return is_difference ? Kind::difference : Kind::unstated;
}

}  // namespace

void Packer::adopt(const PublishedSample& sample, std::vector<OutgoingResult>& results) {
  configuration_ = sample.configuration;
  std::set<std::string> names;
  for (const Outcome& outcome : sample.report.outcomes) {
    names.insert(outcome.result.name);
  }
  std::erase_if(published_, [&](const auto& entry) {
    const auto& [name, published] = entry;
    if (!names.contains(name)) {
      results.push_back({0,
                         {exchange::result_topic(sample.report.rig, name), "", true},
                         std::make_shared<const mqtt::Message>(
                             mqtt::Message{published.message->topic, "", true})});
    }
    return !names.contains(name);
  });
  std::erase_if(last_new_, [&](const auto& entry) {
    return !configuration_->definitions.contains(entry.first);
  });

  // Leaves that are tied to others' must all be known by one sample.
  sensors_.clear();
  const auto& channels = configuration_->assembly.channels;
  for (ChannelId id = 0; id < channels.size(); ++id) {
    if (const auto& built = channels[id]; built && built->reading) {
      for (const LeafPtr& leaf : built->leaves) {
        if (leaf->correlations.empty() && leaf->label.starts_with(built->name) &&
            leaf->label.find_first_of("/@", built->name.size()) == built->name.size()) {
          sensors_[leaf->identity] = id;
        }
      }
    }
  }
}

std::uint64_t Packer::sample_of(const Leaf& leaf, const PublishedSample& sample) const {
  const auto sensor = sensors_.find(leaf.identity);
  const std::optional<BuiltChannel> none;
  const auto& built =
      sensor != sensors_.end() ? configuration_->assembly.channels[sensor->second] : none;
  const auto last = built ? last_new_.find(built->identity) : last_new_.end();
  return last != last_new_.end() ? last->second : sample.number;
}

std::vector<OutgoingResult> Packer::pack(const PublishedSample& sample, const Timing& timing) {
  std::vector<OutgoingResult> results;
  if (configuration_ != sample.configuration) {
    adopt(sample, results);
  }
  for (ChannelId id = 0; id < sample.readings.size(); ++id) {
    const auto& built = configuration_->assembly.channels[id];
    if (built && sample.readings[id].time && !sample.readings[id].held) {
      last_new_[built->identity] = sample.number;
    }
  }
  for (std::size_t i = 0; i < sample.report.outcomes.size(); ++i) {
    results.push_back(pack(sample, i, timing));
  }
  return results;
}

OutgoingResult Packer::pack(const PublishedSample& sample, std::size_t result,
                            const Timing& timing) {
  const Outcome& outcome = sample.report.outcomes[result];
  const std::string& ncap = sample.report.rig;
  const std::string& name = outcome.result.name;
  Published& published = published_[name];
  published.renewed = outcome.is_held ? published.renewed : sample.number;
  exchange::ResultMessage message{
      .origin = {ncap, name, this_run(), sample.number},
      .time = sample.report.time,
      .renewed = published.renewed,
      .period = in_seconds(timing.period),
      .lifetime = in_seconds(timing.stale + timing.period),
      .result = outcome.result,
      .kind = kind_of(configuration_->assembly.outputs[result].value.unit),
      .decision = outcome.conformity ? std::string(to_string(outcome.conformity->decision)) : "",
      .blocked_by = outcome.conformity ? outcome.conformity->reason : ""};
  message.channels = transformed(outcome.channels, &ServingChannel::identity);
  message.inputs = outcome.origins;
  std::vector<exchange::Description> leaves;
  for (const Component& component :
       std::span(outcome.components).first(outcome.result.budget.size())) {
    auto [lasting, reading] =
        describe(outside(*component.leaf, ncap, sample_of(*component.leaf, sample)));
    message.components.push_back({lasting.identity, std::move(reading), component.value});
    leaves.push_back(std::move(lasting));
  }
  if (!published.message || leaves != published.leaves.leaves) {
    published.leaves = {"", std::move(leaves)};
    published.leaves.version = fmt::format("{:016x}", mix_text(0, write(published.leaves)));
    published.message = std::make_shared<const mqtt::Message>(
        mqtt::Message{exchange::leaves_topic(ncap, name), write(published.leaves), true});
  }
  message.leaves = published.leaves.version;
  return {0, {exchange::result_topic(ncap, name), write(message), true}, published.message};
}

}  // namespace leafwise::ncap
