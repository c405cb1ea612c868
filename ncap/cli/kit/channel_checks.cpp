#include "ncap/cli/kit/channel_checks.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <tuple>

#include "common/text/number.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::ncap {
namespace {

/// Over many decades, and not round, so that none lies on a kink.
constexpr std::array candidates{1.37, 23.1, 0.00413, 113.7, 297.3, -0.71, 1103.0, 9713.0};
constexpr std::size_t most_points = 4096;

/// A block of one row. It points into `arguments` and `range`.
class Row {
 public:
  Row(const std::vector<double>& arguments, const double& range, std::optional<std::size_t> inputs)
      : columns_(transformed(arguments, [](const double& argument) { return &argument; })) {
    block = inputs ? leafwise_block{sizeof(block),   1,
                                    nullptr,         &range,
                                    columns_.data(), columns_.data() + *inputs}
                   : leafwise_block{sizeof(block), 1, arguments.data(), &range, nullptr, nullptr};
  }

  leafwise_block block{};

 private:
  std::vector<const double*> columns_;
};

}  // namespace

ChannelTrial::ChannelTrial(host::Device& device, const host::ChannelConfig& config)
    : device_(device), handle_(device.add_channel(config)), leaves_(device.leaves(handle_.index)) {
  inputs_ = keys_of(config.inputs);
  const std::size_t free = is_module() ? inputs_.size() : 1;
  const double count = std::min<double>(std::pow(candidates.size(), free), most_points);
  for (std::size_t n = 0; static_cast<double>(n) < count; ++n) {
    Point point;
    for (std::size_t digits = n; point.arguments.size() < free; digits /= candidates.size()) {
      point.arguments.push_back(candidates.at(digits % candidates.size()));
    }
    point.arguments.resize(free + (is_module() ? leaves_.size() : 0));
    if (!is_module() || has_answer(point)) {
      points_.push_back(point);
    }
  }
  if (points_.empty()) {
    refuse("it has no output for any input from 0.004 to 10000; give its Inputs other units");
  }
}

bool ChannelTrial::has_answer(const Point& point) const {
  std::vector<double> sensitivities(inputs_.size());
  try {
    return std::isfinite(output(point, &sensitivities));
  } catch (const host::DeviceError&) {
    return false;
  }
}

double ChannelTrial::component(const std::string& label, const Point& point) const {
  const Row row(point.arguments, point.range,
                is_module() ? std::optional(inputs_.size()) : std::nullopt);
  double value = 0;
  device_.uncertainty(handle_.index, label, row.block, &value);
  return value;
}

double ChannelTrial::output(const Point& point, std::vector<double>* sensitivities) const {
  const Row row(point.arguments, point.range, inputs_.size());
  std::vector<double*> columns;
  for (std::size_t k = 0; sensitivities != nullptr && k < inputs_.size(); ++k) {
    columns.push_back(&sensitivities->at(k));
  }
  double value = no_value;
  device_.evaluate(handle_.index, row.block, &value, columns.empty() ? nullptr : columns.data());
  return value;
}

std::string ChannelTrial::describe(const Point& point) const {
  if (!is_module()) {
    return "the reading " + text::show(point.arguments.front());
  }
  std::vector<std::string> parts;
  parts.reserve(inputs_.size());
  for (std::size_t k = 0; k < inputs_.size(); ++k) {
    parts.push_back(inputs_[k] + " = " + text::show(point.arguments[k]));
  }
  return parts.empty() ? "its estimate" : text::list(parts);
}

void ChannelTrial::check_labels() const {
  std::set<std::tuple<std::string, std::string, double>> seen;
  for (const host::PluginLeaf& leaf : leaves_) {
    const std::string& label = leaf.leaf.label;
    const bool is_free =
        leaf.owner == host::PluginLeaf::Owner::global || !leaf.leaf.identity.empty();
    if (label.find_first_of(is_free ? " \t\n" : " \t\n/@#:") != std::string::npos) {
      refuse("the label {} could be taken for another; leave out spaces and / @ # :",
             text::quote(label));
    }
    if (!seen.emplace(label, leaf.converter, leaf.range).second) {
      refuse("two leaves have the label {}; give each its own", text::quote(label));
    }
    const auto has_component = [&](Point point) {
      point.range = leaf.range;
      const double value = component(label, point);
      return std::isfinite(value) && value != 0;
    };
    if (!leaf.in_reading && std::ranges::none_of(points_, has_component)) {
      refuse("the leaf {} adds nothing anywhere; check its spelling in the uncertainty function",
             text::quote(label));
    }
  }
}

void ChannelTrial::check_foreign_label() const {
  std::set<std::string> labels{"not-its-own", "other/channel/total"};
  for (const host::PluginLeaf& leaf : leaves_) {
    labels.insert({leaf.leaf.label + "_", "other/channel/" + leaf.leaf.label});
  }
  for (const host::PluginLeaf& leaf : leaves_) {
    labels.erase(leaf.leaf.label);
  }
  for (const std::string& label : labels) {
    for (const Point& point : points_) {
      if (const double value = component(label, point); value != 0) {
        refuse("it gives {} for the label {}, at {}; give 0 for a label that is not its own", value,
               text::quote(label), describe(point));
      }
    }
  }
}

void ChannelTrial::check_slope(const Point& point, std::size_t argument, double stated) const {
  const bool is_input = argument < inputs_.size();
  const double step = 1e-5 * (is_input ? std::abs(point.arguments[argument]) : 1);
  const auto at = [&](double shift) {
    Point moved = point;
    moved.arguments[argument] += shift;
    return output(moved);
  };
  const double slope = (at(step) - at(-step)) / (2 * step);
  // The second term is what the rounding of the output does to the difference.
  const double tolerance = (1e-4 * std::abs(slope)) + (1e-12 * std::abs(output(point)) / step);
  if (std::isfinite(slope) && !(std::abs(stated - slope) <= tolerance)) {
    refuse("at {} it gives {} for {}, but its output changes by {}; correct the derivative",
           describe(point), text::show(stated, 6),
           is_input ? "the sensitivity to " + inputs_[argument]
                    : "the leaf " + leaves_[argument - inputs_.size()].leaf.label,
           text::show(slope, 6));
  }
}

void ChannelTrial::check_slopes() const {
  for (Point point : is_module() ? points_ : std::vector<Point>()) {
    std::vector<double> sensitivities(inputs_.size(), no_value);
    std::ignore = output(point, &sensitivities);
    for (std::size_t k = 0; k < inputs_.size(); ++k) {
      check_slope(point, k, sensitivities[k]);
    }
    for (std::size_t j = 0; handle_.kind == host::ChannelKind::module && j < leaves_.size(); ++j) {
      point.range = leaves_[j].range;
      check_slope(point, inputs_.size() + j, component(leaves_[j].leaf.label, point));
    }
  }
}

}  // namespace leafwise::ncap
