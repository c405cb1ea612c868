#include "ncap/methods/alternatives.hpp"

#include <algorithm>
#include <set>

#include "common/text/number.hpp"
#include "common/text/words.hpp"

namespace leafwise::ncap {
namespace {

/// Each is a whole assembly.
constexpr std::size_t most_alternatives = 2000;

struct Converter {
  /// device/converter
  std::string name;
  const teds::Device* device;
  const teds::Stage* stage;
  std::vector<ChannelId> channels;
};

bool has_converter(const teds::Channel& channel) {
  return !channel.stages.empty() && !channel.stages.front().accuracy.name.empty();
}

bool same_figures(const teds::ErrorTerm& a, const teds::ErrorTerm& b) {
  const auto same_amount = [](const teds::Amount& x, const teds::Amount& y) {
    return text::same_range(x.absolute, y.absolute) && text::same_range(x.of_reading, y.of_reading);
  };
  return a.kind == b.kind && a.name == b.name && a.range == b.range && a.shape.u() == b.shape.u() &&
         a.shape.distribution() == b.shape.distribution() && a.shape.dof() == b.shape.dof() &&
         std::ranges::equal(a.amounts, b.amounts, [&](const auto& x, const auto& y) {
           return std::ranges::equal(x, y, same_amount);
         });
}

bool same_type(const Converter& a, const Converter& b) {
  const teds::Accuracy& x = a.stage->accuracy;
  const teds::Accuracy& y = b.stage->accuracy;
  const bool models_differ = !a.device->model.empty() && !b.device->model.empty() &&
                             !text::equal_ignoring_case(a.device->model, b.device->model);
  return !models_differ && same_dimension(x.unit, y.unit) && x.unit.scale == y.unit.scale &&
         std::ranges::equal(x.ranges, y.ranges, text::same_range, &teds::Range::up_to,
                            &teds::Range::up_to) &&
         std::ranges::is_permutation(a.stage->terms, b.stage->terms, same_figures);
}

class Search {
 public:
  Search(const Roles& roles, const Choices& present) : roles_(roles), present_(present) {}

  std::vector<Alternative> run() {
    const std::vector<Converter> converters = find_converters();
    for (const Converter& converter : converters) {
      if (converter.channels.size() > 1) {
        add_common_ranges(converter, converter.channels,
                          {"Put all channels of " + converter.name, present_});
      }
    }
    std::vector<bool> is_grouped(converters.size());
    for (std::size_t i = 0; i < converters.size(); ++i) {
      const Converter& converter = converters[i];
      std::vector<const Converter*> alike;
      for (std::size_t j = i + 1; j < converters.size(); ++j) {
        if (same_type(converter, converters[j])) {
          add_multiplexer(converter, {&converters[j]});
          check_count();
          alike.push_back(&converters[j]);
          is_grouped[j] = true;
        }
      }
      if (alike.size() > 1 && !is_grouped[i]) {
        add_multiplexer(converter, alike);
      }
    }
    for (ChannelId id = 0; id < roles_.offers().size(); ++id) {
      if (roles_.offers()[id].is_needed) {
        add_ranges(id);
        add_serving(id);
        check_count();
      }
    }
    return std::move(found_);
  }

 private:
  void check_count() const {
    if (found_.size() > most_alternatives) {
      refuse(
          "the rig allows changes beyond the limit of {} that can be tried; ask with a rig file "
          "that has fewer inputs",
          most_alternatives);
    }
  }

  [[nodiscard]] std::vector<Converter> find_converters() const {
    std::vector<Converter> converters;
    for (ChannelId id = 0; id < roles_.offers().size(); ++id) {
      const auto& [device, channel, is_needed] = roles_.offers()[id];
      if (is_needed && has_converter(*channel)) {
        const std::string name = device->name + "/" + channel->stages.front().accuracy.name;
        auto known = std::ranges::find(converters, name, &Converter::name);
        if (known == converters.end()) {
          known = converters.insert(known, {name, device, &channel->stages.front()});
        }
        known->channels.push_back(id);
      }
    }
    return converters;
  }

  void add_range(Alternative base, const std::vector<ChannelId>& channels,
                 const teds::Accuracy& accuracy, const teds::Range& range) {
    base.change += fmt::format(" on the {} range (range=\"{}\")",
                               text::with_unit(range.spelling, accuracy.unit.name), range.spelling);
    for (const ChannelId id : channels) {
      base.choices.range[id] = range.up_to;
    }
    found_.push_back(std::move(base));
  }

  void add_common_ranges(const Converter& converter, const std::vector<ChannelId>& channels,
                         const Alternative& base) {
    for (const teds::Range& range : converter.stage->accuracy.ranges) {
      add_range(base, channels, converter.stage->accuracy, range);
    }
  }

  void add_multiplexer(const Converter& kept, const std::vector<const Converter*>& replaced) {
    Alternative merged{.choices = present_};
    std::vector<ChannelId> channels = kept.channels;
    for (const Converter* converter : replaced) {
      for (const ChannelId id : converter->channels) {
        merged.choices.converter[id] = kept.channels.front();
        channels.push_back(id);
      }
    }
    merged.change = fmt::format("Multiplex the channels of {} onto the one converter {}",
                                text::list(transformed(replaced, &Converter::name)), kept.name);

    found_.push_back(merged);
    merged.change += ", all";
    add_common_ranges(kept, channels, merged);
  }

  void add_ranges(ChannelId id) {
    const Offer& offer = roles_.offers()[id];
    std::set<double> tried;
    for (const teds::Stage& stage : offer.channel->stages) {
      for (const teds::Range& range : stage.accuracy.ranges) {
        if (tried.insert(range.up_to).second) {
          add_range({"Put " + offer.name(), present_}, {id}, stage.accuracy, range);
        }
      }
    }
  }

  void add_serving(ChannelId id) {
    const Offer& offer = roles_.offers()[id];
    const std::string& role = offer.channel->role;
    if (roles_.offering(role).size() > 1 && !present_.serving.contains(role)) {
      const std::string change = fmt::format(
          "Let {} serve the role {} (give it the highest priority)", offer.name(), role);
      found_.push_back({change, present_});
      found_.back().choices.serving[role] = id;
    }
  }

  const Roles& roles_;
  const Choices& present_;
  std::vector<Alternative> found_;
};

}  // namespace

std::vector<Alternative> list_alternatives(const Roles& roles, const Choices& present) {
  return Search(roles, present).run();
}

bool overlap(const Choices& a, const Choices& b) {
  const auto includes = [](const Choices& all, const Choices& part) {
    return std::ranges::includes(all.range, part.range) &&
           std::ranges::includes(all.serving, part.serving) &&
           std::ranges::includes(all.converter, part.converter);
  };
  return includes(a, b) || includes(b, a);
}

}  // namespace leafwise::ncap
