#include "ncap/host/assemble/channel_builder.hpp"

#include <algorithm>

#include "common/text/number.hpp"
#include "framework/gum/warning_codes.hpp"
#include "ncap/host/assemble/accuracy_builder.hpp"
#include "ncap/host/assemble/calibration_builder.hpp"

namespace leafwise::ncap {
namespace {

class ChannelBuilder {
 public:
  ChannelBuilder(ChannelContext& context, const std::optional<Driver>& driver)
      : context_(context),
        graph_(context.graph()),
        channel_(context.channel()),
        driver_(driver),
        scope_(context.name() + "/") {}

  BuiltChannel build(std::span<const Supply> inputs, NodeId time) {
    const bool is_module = driver_ && driver_->is_module();
    if (channel_.has_raw && !is_module) {
      reading_ = {graph_.input(), graph_.input(), graph_.input(), graph_.input()};
      context_.inherit_status(reading_->status);
    }
    const NodeId reported = reading_ ? reading_->range : graph_.constant(0);
    AccuracyBuilder accuracy(context_, reported);
    const std::vector<NodeId> input_nodes = define_inputs(inputs, is_module);
    define_quantities();
    if (channel_.has_raw) {
      define_raw(accuracy, input_nodes, reported);
    }

    Value value = teds::indication(graph_, channel_, scope_);
    const NodeId indication = value.node;
    Calibrated calibrated{indication, graph_.constant(0)};
    if (channel_.calibration) {
      calibrated =
          calibrate(context_, *channel_.calibration, indication, reading_ ? reading_->time : time);
      states_accuracy_ = states_accuracy_ || channel_.calibration->states_accuracy();
    }
    check_limits(calibrated.value);
    value.node = graph_.apply(Op::add, calibrated.value,
                              accuracy.errors(calibrated.value, indication, false));
    check_misfit(context_, calibrated, accuracy.u());
    accuracy.check_reported_range();
    if (!states_accuracy_ && !channel_.is_pending) {
      context_.warn_if(accuracy.lacks_accuracy(), warning_code::no_uncertainty,
                       "states no accuracy, so u is too small; give it an Accuracy from its data "
                       "sheet or certificate");
    }
    const std::string identity = Identity(context_.owner(), context_.name()).text();
    context_.add_note({Note::Kind::channel, identity});
    const NodeId status = context_.status(value.node);
    value.node = context_.noted(value.node);
    return {{value, status}, reading_, context_.name(), identity, context_.leaves()};
  }

 private:
  [[nodiscard]] bool converts_with(const std::string& name) const {
    return channel_.conversion && channel_.conversion->expression.uses(name);
  }

  std::vector<NodeId> define_inputs(std::span<const Supply> inputs, bool is_module) {
    std::vector<NodeId> nodes;
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      const std::string& name = channel_.model.inputs[i].name;
      scope_.define(name, inputs[i].value, Scope::Over::time,
                    definition_of(channel_.model.inputs[i]));
      nodes.push_back(inputs[i].value.node);
      if (is_module || converts_with(name)) {
        context_.inherit_status(inputs[i].status);
        // A channel that only computes has the accuracy of its inputs.
        states_accuracy_ = states_accuracy_ || channel_.only_computes();
      }
    }
    return nodes;
  }

  void define_quantities() {
    for (const teds::Quantity& quantity : channel_.model.quantities) {
      NodeId node = graph_.constant(quantity.value);
      if (const auto& size = quantity.size) {
        const LeafPtr leaf =
            context_.add_leaf(unnamed_leaf(*size, Persistence::same, quantity.unit, quantity.value),
                              {.place = quantity.place,
                               .term = quantity.name,
                               .global_label = quantity.global_label,
                               .figures = digest_of(quantity)});
        node = graph_.apply(Op::add, node, graph_.deviation(leaf, graph_.constant(size->u())));
        states_accuracy_ =
            states_accuracy_ || (converts_with(quantity.name) && !quantity.is_rounded);
      }
      Value value = declare(node, quantity.unit);
      value.warn(warning_code::doubtful, quantity.doubt);
      scope_.define(quantity.name, value, Scope::Over::nothing);
    }
  }

  void define_raw(AccuracyBuilder& accuracy, std::span<const NodeId> inputs, NodeId reported) {
    const auto pinned = pinned_raw_range(channel_, context_.pinned_range());
    const NodeId range = pinned ? graph_.constant(*pinned) : reported;
    Value raw = declare(reading_ ? reading_->value : 0, channel_.raw_unit);
    NodeId own_errors = graph_.constant(0);
    if (driver_ && reading_) {
      own_errors = sensor_errors(context_, *driver_, *reading_, range);
    } else if (driver_) {
      raw.node = module_output(context_, *driver_, inputs, range);
    }
    const auto is_accuracy = [](const host::PluginLeaf& given) {
      return !given.only_rounding && given.leaf.persistence != Persistence::fresh;
    };
    if (driver_ && std::ranges::any_of(driver_->leaves, is_accuracy)) {
      states_accuracy_ = true;
    }
    const NodeId errors =
        graph_.apply(Op::add, own_errors, accuracy.errors(raw.node, raw.node, true));
    raw.node = graph_.apply(Op::add, raw.node, errors);
    scope_.define("raw", raw, Scope::Over::nothing);
  }

  void check_limits(NodeId value) {
    const auto limit = [&](double x) { return text::with_unit(text::show(x), channel_.unit.name); };
    if (const auto low = channel_.low) {
      context_.fail_if(context_.below(value, *low), Status::out_of_range,
                       "is below its low limit of " + limit(*low));
    }
    if (const auto high = channel_.high) {
      context_.fail_if(context_.above(value, *high), Status::out_of_range,
                       "is above its high limit of " + limit(*high));
    }
  }

  ChannelContext& context_;
  Graph& graph_;
  const teds::Channel& channel_;
  const std::optional<Driver>& driver_;
  Scope scope_;
  std::optional<ReadingInputs> reading_;
  /// By something other than an Accuracy.
  bool states_accuracy_ = false;
};

}  // namespace

BuiltChannel build_channel(ChannelContext& context, const std::optional<Driver>& driver,
                           std::span<const Supply> inputs, NodeId time) {
  return ChannelBuilder(context, driver).build(inputs, time);
}

}  // namespace leafwise::ncap
