#include "framework/program/operations.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "framework/program/lanes.hpp"
#include "framework/program/operation_row.hpp"

namespace leafwise {
namespace {

using enum Signature;
using At = const Evaluated<double>&;
using std::pair;

constexpr Kink where_equal{[](At x) -> Distance { return x.a - x.b; }, Slopes{0, 1}, true};

/// Name, signature, value, derivative and kink. The rows without a value are vector instructions
/// (lanes.cpp). Add a function at the end.
// clang-format off
constexpr auto operations = std::to_array<OperationRow>({
    {"a constant"}, {"a reading"}, {"a leaf"}, {"a choice"}, {"a note"}, {"a module"},
    {"a choice"}, {"a slope"}, {"a slope"},
    {"a sum", none, {}, [](auto) { return pair(1.0, 1.0); }},
    {"a difference", none, {}, [](auto) { return pair(1.0, -1.0); }},
    {"a product", none, {}, [](auto x) { return pair(x.b, x.a); }},
    {"a division", none, {}, [](auto x) { return pair(1 / x.b, -(x.y * (1 / x.b))); }},
    // x⁰ and 0ˣ are flat, where the formulas give 0·∞.
    {"a power", none, [](At x) { return std::pow(x.a, x.b); },
     [](At x) { return pair(x.b == 0 ? 0 : x.b * std::pow(x.a, x.b - 1),
                            x.y == 0 ? 0 : x.y * std::log(x.a)); }},
    {"a negation", none, {}, [](auto) { return -1.0; }},
    {"a comparison", none, {}, [](auto) { return 0.0; }},
    {"a product"}, {"a check"}, {"a union"}, {"a root"},
    {"min", chooses_among_alike, {},
     [](At x) { return x.a <= x.b ? pair(1.0, 0.0) : pair(0.0, 1.0); }, where_equal},
    {"max", chooses_among_alike, {},
     [](At x) { return x.a >= x.b ? pair(1.0, 0.0) : pair(0.0, 1.0); }, where_equal},
    {"abs", keeps_unit, {}, [](At x) { return x.a < 0 ? -1.0 : 1.0; },
     {[](At x) -> Distance { return x.a; }, Slopes{-1}, true}},
    {"sqrt", takes_root_of_unit, {}, [](At x) { return 0.5 / x.y; }},

    // The tip of a cone has no sides, so it counts only when it is met exactly.
    {"hypot", combines_alike, [](At x) { return std::hypot(x.a, x.b); },
     [](At x) { return x.y == 0 ? pair(1.0, 1.0) : pair(x.a / x.y, x.b / x.y); },
     {[](At x) { return x.y == 0 ? Distance(0) : Distance(); }, Slopes{1, -1}}},
    // It jumps by 2π across the negative x axis.
    {"atan2", two_alike_to_angle, [](At x) { return std::atan2(x.a, x.b); },
     [](At x) { const double r = std::hypot(x.a, x.b); return pair(x.b / r / r, -x.a / r / r); },
     {[](At x) { return x.b <= 0 ? Distance(x.a) : Distance(); }}},
    {"exp", number_to_number, [](At x) { return std::exp(x.a); }, [](At x) { return x.y; }},
    {"log", number_to_number, [](At x) { return std::log(x.a); }, [](At x) { return 1 / x.a; }},
    {"ln", number_to_number, [](At x) { return std::log(x.a); }, [](At x) { return 1 / x.a; }},
    {"log10", number_to_number, [](At x) { return std::log10(x.a); },
     [](At x) { return std::numbers::log10e / x.a; }},
    {"sin", number_to_number, [](At x) { return std::sin(x.a); },
     [](At x) { return std::cos(x.a); }},
    {"cos", number_to_number, [](At x) { return std::cos(x.a); },
     [](At x) { return -std::sin(x.a); }},
    {"tan", number_to_number, [](At x) { return std::tan(x.a); },
     [](At x) { return 1 + (x.y * x.y); }},
    {"asin", number_to_angle, [](At x) { return std::asin(x.a); },
     [](At x) { return 1 / std::sqrt((1 - x.a) * (1 + x.a)); }},
    {"acos", number_to_angle, [](At x) { return std::acos(x.a); },
     [](At x) { return -1 / std::sqrt((1 - x.a) * (1 + x.a)); }},
    {"atan", number_to_angle, [](At x) { return std::atan(x.a); },
     [](At x) { return 1 / (1 + (x.a * x.a)); }},
    {"sinh", number_to_number, [](At x) { return std::sinh(x.a); },
     [](At x) { return std::cosh(x.a); }},
    {"cosh", number_to_number, [](At x) { return std::cosh(x.a); },
     [](At x) { return std::sinh(x.a); }},
    {"tanh", number_to_number, [](At x) { return std::tanh(x.a); },
     [](At x) { return std::pow(std::cosh(x.a), -2); }},
});
// clang-format on

constexpr const OperationRow& row_of(Op op) {
  return operations.at(static_cast<std::size_t>(op));
}
static_assert(row_of(Op::add).name == "a sum" && row_of(Op::sqrt).name == "sqrt");

}  // namespace

std::optional<Op> find_function(std::string_view name) {
  const auto* row = std::ranges::find(operations, name, &OperationRow::name);
  return row != operations.end() && row->signature != none
             ? std::optional(static_cast<Op>(row - operations.begin()))
             : std::nullopt;
}

std::vector<std::string> function_names() {
  std::vector<std::string> names;
  for (const OperationRow& row : operations) {
    if (row.signature != none) {
      names.emplace_back(row.name);
    }
  }
  std::ranges::sort(names);
  return names;
}

Signature signature_of(Op op) {
  return row_of(op).signature;
}

std::string_view describe(Op op) {
  return row_of(op).name;
}

double compute(Op op, double a, double b) {
  std::array row{0.0, a, b};
  const Instruction instruction{.op = op, .x = {1, 2}};
  const bool is_done = run_lanes(&instruction, &instruction + 1, row.data(), 1) != &instruction;
  return is_done ? row[0] : row_of(op).value({a, b});
}

void compute(Op op, std::size_t rows, const double* a, const double* b, double* y) {
  std::transform(a, a + rows, b, y, [value = row_of(op).value](double first, double second) {
    return value({first, second});
  });
}

Slopes slopes_of(Op op, const Evaluated<double>& at) {
  return row_of(op).derivative.of_numbers(at);
}

NodeId slope_node(MergingBuilder& graph, Op op, const Evaluated<NodeId>& at, std::size_t operand) {
  const auto of_nodes = row_of(op).derivative.of_nodes;
  return of_nodes != nullptr && !has_kink(op) ? of_nodes(graph, at).at(operand)
                                              : graph.slope(op, at, operand);
}

bool has_kink(Op op) {
  return row_of(op).kink.distance != nullptr;
}

bool has_corner(Op op) {
  return row_of(op).kink.is_corner;
}

std::optional<double> distance_to_kink(Op op, const Evaluated<double>& at) {
  return has_kink(op) ? row_of(op).kink.distance(at) : std::nullopt;
}

std::optional<Slopes> other_side(Op op, const Evaluated<double>& at) {
  return distance_to_kink(op, at) == 0 ? row_of(op).kink.other_side : std::nullopt;
}

}  // namespace leafwise
