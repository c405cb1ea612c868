#include "ncap/host/assemble/calibration_builder.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/text/number.hpp"
#include "framework/gum/warning_codes.hpp"

namespace leafwise::ncap {
namespace {

/// Linear between its points, and level beyond them.
class Interpolation final : public Kernel {
 public:
  /// In the order of x. Of two points with one x, it keeps the greater y.
  void add(double x, double y) {
    if (!x_.empty() && x_.back() == x) {
      y_.back() = std::max(y_.back(), y);
    } else {
      x_.push_back(x);
      y_.push_back(y);
    }
  }

  [[nodiscard]] std::string name() const override { return "a calibration table"; }

  void evaluate(std::size_t rows, std::span<const double* const> operands, double* output,
                std::span<double* const> partials) const override {
    for (std::size_t row = 0; row < rows; ++row) {
      const double x = operands[0][row];
      const auto above = static_cast<std::size_t>(std::ranges::upper_bound(x_, x) - x_.begin());
      const std::size_t from = above > 0 ? above - 1 : 0;
      double slope = slope_below(above);
      output[row] = y_[from] + (slope * (x - x_[from]));
      // At a point, the steeper side of x + c(x) counts.
      if (x == x_[from] && std::abs(1 + slope_below(from)) > std::abs(1 + slope)) {
        slope = slope_below(from);
      }
      if (!partials.empty()) {
        partials[0][row] = slope;
      }
    }
  }

 private:
  [[nodiscard]] double slope_below(std::size_t i) const {
    return i == 0 || i == x_.size() ? 0 : (y_[i] - y_[i - 1]) / (x_[i] - x_[i - 1]);
  }

  std::vector<double> x_;
  std::vector<double> y_;
};

NodeId interpolated_correction(Graph& graph, const teds::Calibration& calibration, NodeId x) {
  const auto table = std::make_shared<Interpolation>();
  for (const teds::Point& point : calibration.points) {
    table->add(point.indicated, point.reference - point.indicated);
  }
  return graph.call(table, std::array{x});
}

NodeId fitted_correction(ChannelContext& context, const Place& place, const PolynomialFit& fit,
                         NodeId x) {
  Graph& graph = context.graph();
  const Unit& unit = context.channel().unit;
  std::vector<LeafPtr> leaves;
  for (std::size_t k = 0; k < fit.coefficients.size(); ++k) {
    const std::string per = fmt::format(
        "1/{}{}",
        unit.name.find_first_of("/ *.^") != std::string::npos ? "(" + unit.name + ")" : unit.name,
        k > 2 ? fmt::format("^{}", k - 1) : "");
    const std::string name = k == 0 ? unit.name : per;
    Leaf leaf =
        unnamed_leaf(Size::standard(fit.u[k], Distribution::normal, fit.dof), Persistence::same,
                     {.name = k == 1 || unit.name.empty() ? "" : name}, fit.coefficients[k]);
    leaf.ensemble = {context.owner(), context.name() + "/calibration"};
    leaves.push_back(context.add_leaf(std::move(leaf), {place, fmt::format("calibration.c{}", k)}));
  }
  for (const auto& [i, j, r] : fit.correlations) {
    context.whole().registry.correlate(place, *leaves[i], *leaves[j], r);
  }
  const NodeId centred = graph.affine(x, 1, -fit.centre);
  std::optional<NodeId> horner;
  for (std::size_t k = leaves.size(); k-- > 0;) {
    const NodeId coefficient =
        graph.affine(graph.deviation(leaves[k], graph.constant(fit.u[k])), 1, fit.coefficients[k]);
    horner = horner ? graph.apply(Op::add, graph.apply(Op::multiply, *horner, centred), coefficient)
                    : coefficient;
  }
  return horner.value_or(graph.constant(0));
}

/// One leaf stands for all points, so it takes the most cautious of their shapes.
NodeId error_of_points(ChannelContext& context, const teds::Calibration& calibration, NodeId x) {
  const auto table = std::make_shared<Interpolation>();
  std::optional<Leaf> leaf;
  for (const teds::Point& point : calibration.points) {
    if (!point.size) {
      continue;
    }
    const Size& size = *point.size;
    table->add(point.indicated, size.u());
    leaf = leaf.value_or(unnamed_leaf(size, Persistence::unknown, context.channel().unit));
    leaf->dof = std::min(leaf->dof, size.dof());
    leaf->bound_factor = std::max(leaf->bound_factor, size.bound_factor());
    leaf->distribution =
        leaf->distribution == size.distribution() ? size.distribution() : Distribution::normal;
  }
  Graph& graph = context.graph();
  return leaf ? graph.deviation(context.add_leaf(*leaf, {calibration.place, "calibration"}),
                                graph.call(table, std::array{x}))
              : graph.constant(0);
}

}  // namespace

NodeId calibrate(ChannelContext& context, const teds::Calibration& calibration, NodeId indication,
                 NodeId time) {
  Graph& graph = context.graph();
  if (const auto expiry = calibration.expiry(); expiry && calibration.due) {
    const auto last = static_cast<double>(expiry->time_since_epoch().count() - 1);
    context.warn_if(graph.apply(Op::less, graph.constant(last), time),
                    warning_code::calibration_expired,
                    fmt::format("was due for calibration on {}; calibrate it, and enter the new "
                                "certificate in its TEDS",
                                text::iso_date(*calibration.due)));
  }
  if (calibration.points.empty()) {
    return indication;
  }
  const double low = calibration.points.front().indicated;
  const double high = calibration.points.back().indicated;
  context.warn_if(
      graph.apply(Op::max, context.below(indication, low), context.above(indication, high)),
      warning_code::extrapolated,
      text::with_unit(fmt::format("lies outside its calibration, which covers {} to {}",
                                  text::show(low), text::show(high)),
                      context.channel().unit.name));
  const NodeId correction =
      calibration.fit ? fitted_correction(context, calibration.place, *calibration.fit, indication)
                      : interpolated_correction(graph, calibration, indication);
  const NodeId error = error_of_points(context, calibration, indication);
  return graph.apply(Op::add, graph.apply(Op::add, indication, correction), error);
}

}  // namespace leafwise::ncap
