#include "ncap/host/assemble/calibration_builder.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/lists.hpp"
#include "common/text/number.hpp"
#include "framework/gum/warning_codes.hpp"
#include "framework/hash.hpp"
#include "ncap/host/assemble/accuracy_builder.hpp"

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

/// What a table misses between its points. It is a size, and so is never differentiated.
class InterpolationError final : public Kernel {
 public:
  explicit InterpolationError(const std::vector<teds::Point>& points)
      : x_(transformed(points, &teds::Point::indicated)), curvature_(points.size()) {
    const auto slope = [&](std::size_t i) {
      return (points[i + 1].reference - points[i].reference) / (x_[i + 1] - x_[i]);
    };
    for (std::size_t i = 1; i + 1 < x_.size(); ++i) {
      // Points on a straight line leave only rounding.
      const double bend = std::abs(slope(i) - slope(i - 1));
      curvature_[i] = bend > 1e-11 ? bend / (x_[i + 1] - x_[i - 1]) : 0;
    }
  }

  [[nodiscard]] std::string name() const override { return "a calibration table"; }

  void evaluate(std::size_t rows, std::span<const double* const> operands, double* output,
                std::span<double* const> /*partials*/) const override {
    for (std::size_t row = 0; row < rows; ++row) {
      const double x = operands[0][row];
      const auto i = static_cast<std::size_t>(std::ranges::upper_bound(x_, x) - x_.begin());
      output[row] = i == 0 || i == x_.size() ? 0
                                             : std::max(curvature_[i - 1], curvature_[i]) *
                                                   (x - x_[i - 1]) * (x_[i] - x);
    }
  }

 private:
  std::vector<double> x_;
  /// The second divided difference around each point.
  std::vector<double> curvature_;
};

std::uint64_t digest_of_points(const teds::Calibration& calibration) {
  std::uint64_t digest = 0;
  for (const teds::Point& point : calibration.points) {
    digest = mix_number(mix_number(digest, point.indicated), point.reference);
  }
  return digest;
}

/// Equal for the channels that were calibrated together, as far as their files tell: by one
/// certificate, or in one device on one day, or else with the very same corrections.
Identity occasion_of_calibration(const ChannelContext& context,
                                 const teds::Calibration& calibration) {
  const std::string day = calibration.date ? text::iso_date(*calibration.date) : "";
  if (!calibration.certificate.empty()) {
    return Identity::global("certificate " + calibration.certificate);
  }
  if (calibration.date) {
    return {context.owner(), fmt::format("{} calibrated {}", context.device_name(), day)};
  }
  const auto corrects = [](const teds::Point& point) { return point.reference != point.indicated; };
  return std::ranges::any_of(calibration.points, corrects)
             ? Identity::global(fmt::format("points {:x}", digest_of_points(calibration)))
             : Identity();
}

NodeId interpolated_correction(Graph& graph, const teds::Calibration& calibration, NodeId x) {
  const auto table = std::make_shared<Interpolation>();
  for (const teds::Point& point : calibration.points) {
    table->add(point.indicated, point.reference - point.indicated);
  }
  return graph.call(table, std::array{x});
}

NodeId fitted_correction(ChannelContext& context, const teds::Calibration& calibration,
                         const PolynomialFit& fit, NodeId x) {
  const Place& place = calibration.place;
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
    // The same points give the same fit, with the same error.
    leaf.copy_of =
        Identity::global(fmt::format("points {:x} c{}", digest_of_points(calibration), k));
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
void add_error_of_points(ChannelContext& context, const teds::Calibration& calibration, NodeId x,
                         Calibrated& calibrated) {
  const auto table = std::make_shared<Interpolation>();
  double least = infinite_dof;
  std::optional<Leaf> leaf;
  for (const teds::Point& point : calibration.points) {
    if (!point.size) {
      continue;
    }
    const Size& size = *point.size;
    table->add(point.indicated, size.u());
    least = std::min(least, size.u());
    leaf = leaf.value_or(unnamed_leaf(size, Persistence::unknown, context.channel().unit));
    leaf->dof = std::min(leaf->dof, size.dof());
    leaf->bound_factor = std::max(leaf->bound_factor, size.bound_factor());
    leaf->distribution =
        leaf->distribution == size.distribution() ? size.distribution() : Distribution::normal;
  }
  if (!leaf) {
    return;
  }
  leaf->copy_of = occasion_of_calibration(context, calibration);
  Graph& graph = context.graph();
  const NodeId u = graph.call(table, std::array{x});
  // What grows with the reading may be the gain of the reference.
  const NodeId sign = graph.affine(graph.apply(Op::less, x, graph.constant(0)), -2, 1);
  const NodeId of_reading = graph.apply(Op::multiply, sign, graph.affine(u, 1, -least));
  const LeafPtr added = context.add_leaf(*leaf, {calibration.place, "calibration"});
  calibrated.value =
      graph.apply(Op::add, calibrated.value, graph.deviation(added, u, of_reading, 0));
  calibrated.u = u;
}

void add_interpolation(ChannelContext& context, const teds::Calibration& calibration, NodeId x,
                       Calibrated& calibrated) {
  Graph& graph = context.graph();
  const auto& fit = calibration.fit;
  const auto between_points = [&] {
    return graph.call(std::make_shared<InterpolationError>(calibration.points), std::array{x});
  };
  if (!calibration.states_interpolation()) {
    const bool can_bend = !fit && calibration.points.size() > 2;
    calibrated.misfit = can_bend ? between_points() : graph.constant(calibration.misfit);
    return;
  }
  Size shape = Size::limit(1);
  NodeId size = size_at(graph, calibration.interpolation, shape.u(), graph.apply(Op::abs, x));
  if (calibration.estimates_interpolation) {
    if (!fit && calibration.points.size() < 3) {
      refuse(
          "two points show no curvature, so their interpolation cannot be estimated; give it a "
          "size");
    }
    shape = Size::standard(1, Distribution::normal, fit ? fit->dof : infinite_dof);
    size = fit ? graph.constant(fit->scatter) : between_points();
  }
  const LeafPtr leaf =
      context.add_leaf(unnamed_leaf(shape, Persistence::unknown, context.channel().unit),
                       {calibration.place, "interpolation"});
  calibrated.value = graph.apply(Op::add, calibrated.value, graph.deviation(leaf, size));
}

}  // namespace

Calibrated calibrate(ChannelContext& context, const teds::Calibration& calibration,
                     NodeId indication, NodeId time) {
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
    if (calibration.states_interpolation()) {
      refuse("its Calibration has an interpolation, but no points; add them, or remove it");
    }
    return {indication, graph.constant(0)};
  }
  context.doubt(calibration.doubt);
  const double low = calibration.points.front().indicated;
  const double high = calibration.points.back().indicated;
  context.warn_if(
      graph.apply(Op::max, context.below(indication, low), context.above(indication, high)),
      warning_code::extrapolated,
      text::with_unit(fmt::format("lies outside its calibration, which covers {} to {}",
                                  text::show(low), text::show(high)),
                      context.channel().unit.name));
  const NodeId correction =
      calibration.fit ? fitted_correction(context, calibration, *calibration.fit, indication)
                      : interpolated_correction(graph, calibration, indication);
  Calibrated calibrated{graph.apply(Op::add, indication, correction), graph.constant(0)};
  add_error_of_points(context, calibration, indication, calibrated);
  add_interpolation(context, calibration, indication, calibrated);
  return calibrated;
}

void check_misfit(ChannelContext& context, const Calibrated& calibrated, NodeId accuracy) {
  const auto& calibration = context.channel().calibration;
  if (!calibration || context.graph().constant_value(calibrated.misfit) == 0) {
    return;
  }
  // A fifth of the channel's own accuracy would add 2 % to u. Rounded points often bend that much.
  Graph& graph = context.graph();
  const NodeId tolerated =
      calibrated.u ? graph.apply(Op::max, *calibrated.u, graph.affine(accuracy, 0.2)) : accuracy;
  context.warn_if(
      graph.apply(Op::less, tolerated, calibrated.misfit), warning_code::calibration_misfit,
      calibration->fit
          ? fmt::format(
                R"(has a fit that misses its points by {}, where a higher degree clearly does )"
                R"(better; raise the degree, or give the Calibration interpolation="estimate")",
                text::with_unit(text::show(calibration->misfit, 2), context.channel().unit.name))
          : R"(lies between calibration points that are too far apart for their curve; add points, )"
            R"(use method="fit", or give the Calibration interpolation="estimate")");
}

}  // namespace leafwise::ncap
