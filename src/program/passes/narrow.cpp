#include "src/program/passes/narrow.hpp"

#include <cmath>

#include "src/circuits/series/chebyshev.hpp"
#include "src/program/graph/clear.hpp"
#include "src/program/passes/ranges.hpp"
#include "src/program/passes/refusal.hpp"
#include "src/program/passes/shares.hpp"
#include "src/program/passes/stage.hpp"

namespace zinc::planning {
namespace {

/// What the few roundings of a formula here come to, over the size of its result.
constexpr Real identity_error = 0x1p-58L;

Real low_of(Formula x) { return lowest(x.node().range.low); }
Real high_of(Formula x) { return highest(x.node().range.high); }

/// f(x), for an f that only rises or only falls, and goes on for `room` past x's range.
Formula curve_of(Formula x, std::function<Real(Real)> f, Real room) {
  const Array first = each(f, x.range().low);
  const Array second = each(f, x.range().high);
  const Array blur = greater_of(magnitude(first), magnitude(second)) * identity_error;
  return x.through({.op = Op::curve,
                    .number = room,
                    .function = std::make_shared<const Function>(Function{std::move(f)}),
                    .range = {lesser(first, second) - blur, greater_of(first, second) + blur}});
}

/// The same for an f whose only fault is at 0.
Formula positive_curve(Formula x, std::function<Real(Real)> f) {
  return curve_of(x, std::move(f), low_of(x) / 8);
}

/// The next x of an iteration, x * (c - x) * weight, which lies from `low` to 1. As a square, its
/// error is bounded more tightly than as that product.
Formula parabola(Formula x, Real c, Real weight, Real low) {
  const Formula centred = x - Array(c / 2);
  return (centred * centred * Array(-weight) + Array(weight * c * c / 4))
      .within({low * (1 - 0x1p-20L), 1 + 0x1p-50L}, identity_error / 8);
}

/// With this c, h = (c - x) * 4/c^2 varies only fivefold.
constexpr Real gentle = 1.25;
constexpr Real gentle_weight = 4 / (gentle * gentle);

Formula gentle_parabola(Formula x) {
  return parabola(x, gentle, gentle_weight, low_of(x) * (gentle - low_of(x)) * gentle_weight);
}

// The inverse, the logarithm and the roots take an x from some positive number to 1.

/// Any error would drown a smaller x, and the rounding of a range would keep it from growing.
void check_span(Formula x) {
  if (!(low_of(x) >= 0x1p-64L))
    throw OutOfReach{x.node().step, "it needs more than 64 bits of its operand"};
}

/// 1/x = h / (x * h), and h = (c - x) * 4/c^2 brings the ends of x four times nearer: Goldschmidt's
/// iteration, at the pace of Chebyshev's polynomials.
Formula inverse(Formula x) {
  check_span(x);
  std::optional<Formula> factors;
  while (low_of(x) < (factors ? 1.0L / 16 : 1.0L / 64)) {
    const Real low = low_of(x);
    const Real c = 1 + low;
    const Real weight = 4 / (c * c);
    const Formula h = (x - Array(c)) * Array(-weight);
    factors = factors ? *factors * h : h;
    x = parabola(x, c, weight, low * weight);
  }
  const Formula rest = positive_curve(x, [](Real value) { return 1 / value; });
  return factors ? *factors * rest : rest;
}

/// log x = log(x * h) - log h, for the gentle h.
Formula logarithm(Formula x) {
  const auto log = [](Real value) { return std::log(value); };
  check_span(x);
  std::optional<Formula> taken;
  while (low_of(x) < (taken ? 1.0L / 64 : 1.0L / 1024)) {
    const Formula term = positive_curve((x - Array(gentle)) * Array(-gentle_weight), log);
    taken = taken ? *taken + term : term;
    x = gentle_parabola(x);
  }
  const Formula rest = positive_curve(x, log);
  return taken ? rest - *taken : rest;
}

/// About that of one polynomial for sqrt(x).
Real degree_of_root(Formula x, Real share) {
  const Real root = std::sqrt(low_of(x));
  return std::min(0.4L / share, std::log(1 + root / share) / (2 * root));
}

/// sqrt(x) = g(x) + sqrt(x * h) / sqrt(h(0)), for the gentle h. Near 0, g is as flat as
/// x^1.5, and each root after it counts for less.
Formula root_as_sum(Formula x, Real share) {
  const auto g = [](Real value) { return std::sqrt(value) * (1 - std::sqrt(1 - value / gentle)); };
  Formula sum = x.constant(0);
  Real worth = 1;
  for (Real terms = 2; degree_of_root(x, share / (worth * terms)) > 100; ++terms) {
    sum = sum + positive_curve(x, g) * Array(worth);
    x = gentle_parabola(x);
    worth *= std::sqrt(gentle) / 2;
  }
  return sum + positive_curve(x, [](Real value) { return std::sqrt(value); }) * Array(worth);
}

/// sqrt(x) = x * h / sqrt(x * h^2), for the h = (c - x) * weight that brings x's ends nearest.
Formula root_as_product(Formula x) {
  check_span(x);
  Formula y = x;
  while (low_of(x) < 1.0L / 16) {
    const Real low = low_of(x);
    const Real c = 1 + std::sqrt(low) + low;
    const Real weight = std::sqrt(27 / (4 * c * c * c));
    y = (y * ((x - Array(c)) * Array(-weight))).within({0, 1 + 0x1p-50L}, identity_error);
    const auto next = [=](Real value) { return value * std::pow((c - value) * weight, 2); };
    x = x.through(
        {.op = Op::curve,
         .number = HUGE_VALL,
         .function = std::make_shared<const Function>(Function{next}),
         .range = {std::min(next(low), next(high_of(x))) * (1 - 0x1p-20L), 1 + 0x1p-50L}});
  }
  return y * positive_curve(x, [](Real value) { return 1 / std::sqrt(value); });
}

/// One polynomial has the least depth, and so may be long. A product magnifies errors by 1 / low,
/// and a sum by the root of that, but the degree of its g grows as the share shrinks.
Formula square_root(Formula x, Real share) {
  if (degree_of_root(x, share) < 400)
    return positive_curve(x, [](Real value) { return std::sqrt(value); });
  return low_of(x) < 0x1p-20L && share > 0x1p-27L ? root_as_sum(x, share) : root_as_product(x);
}

/// e^x = (e^(x/2))^2, for an x up to 0.
Formula exponential(Formula x) {
  if (low_of(x) > -256)
    return curve_of(
        x, [](Real value) { return std::exp(value); }, 0.125);
  const Formula root = exponential(x * Array(0.5L));
  return (root * root).within({0, 1});
}

/// Past some point tanh is as good as 1. An odd cubic doubles what is near 0, and leaves all else
/// large. So after some of those, tanh is no longer steep as a function of the result.
Formula hyperbolic_tangent(Formula x, Real share) {
  const auto tanh = [](Real value) { return std::tanh(value); };
  const Real flat = std::max<Real>(std::log(64 / share) / 2, 2);
  const Real radius = largest(x.range().reach());
  if (radius < 5 * flat || low_of(x) > flat / 2 || high_of(x) < -flat / 2)
    return curve_of(x, tanh, HUGE_VALL);

  // It has its peak of 1 at 0.707, and the value 0.707 at 1.
  constexpr Real gain = 2.1213203435596424L;
  const auto cubic = [](Real u) { return gain * u * (1 - u * u * 2 / 3); };
  Formula u = x * Array(1 / radius);
  size_t rounds = 0;
  for (Real edge = flat / radius; edge < 0.3L; edge = cubic(edge), ++rounds) {
    u = u.through({.op = Op::curve,
                   .number = HUGE_VALL,
                   .function = std::make_shared<const Function>(Function{cubic}),
                   .range = {-1, 1}});
  }
  // No result below 0.7 comes from past the peak, and all others come from where tanh is flat.
  const auto rest = [=](Real y) {
    if (std::abs(y) >= 0.7L) return std::copysign(1.0L, y);
    // u = sqrt(2) * sin(a) gives sin(3a).
    for (size_t k = 0; k < rounds; ++k) y = std::sqrt(2.0L) * std::sin(std::asin(y) / 3);
    return std::tanh(y * radius);
  };
  return curve_of(u, rest, HUGE_VALL).within({-1, 1}, 1 - std::tanh(flat) + 0x1p-50L);
}

Array scale_of(const Range& range) {
  return each([](Real low, Real high) { return high > 0 ? high : low; }, range.low, range.high);
}

/// With each element scaled to its own range, if those differ much.
Array scale_for(Formula x) {
  const Array scale = scale_of(x.range());
  const Real least = lowest(scale);
  const Real most = highest(scale);
  if (least > 0 && most < 4 * least) return most;
  if (most < 0 && least > 4 * most) return least;
  return each([](Real value) { return value == 0 ? 1 : value; }, scale);
}

Formula narrow(const Node& node, Formula x, Real share) {
  const auto mapped = [](const Array& a, Real (*f)(Real)) { return each(f, a); };
  switch (node.op) {
    case Op::inverse: {
      const Array factor = Array(1) / scale_for(x);
      return inverse((x * factor).within({0, 1 + 0x1p-60L})) * factor;
    }
    case Op::log: {
      const Array factor = Array(1) / scale_for(x);
      return logarithm(x * factor) - mapped(factor, std::log);
    }
    case Op::sqrt: {
      // With a little added, it is smooth at 0.
      const Real lift = low_of(x) < share * share / 16 ? share * share / 16 : 0;
      const Formula lifted = x + Array(lift);
      const Array factor = Array(1) / scale_for(lifted);
      const Array back = Array(1) / mapped(factor, std::sqrt);
      const Formula unit = (lifted * factor).within({factor * lift * 0.999L, 2});
      return (square_root(unit, share / largest(back)) * back)
          .within(node.range, lift == 0 ? 0 : std::sqrt(low_of(x) > 0 ? lift : lift - low_of(x)));
    }
    case Op::exp:
      return exponential(x - Array(high_of(x))) * Array(std::exp(high_of(x)));
    case Op::sigmoid:
      return hyperbolic_tangent(x * Array(0.5L), 2 * share) * Array(0.5L) + Array(0.5L);
    default:
      return hyperbolic_tangent(x, share);
  }
}

Real steepest(const Node& node, const Range& x, Real share) {
  const Real low = lowest(x.low);
  const Real high = highest(x.high);
  const Real nearest = std::clamp<Real>(0, low, high);
  switch (node.op) {
    case Op::inverse:
      return std::pow(largest(node.range.reach()), 2);
    case Op::log:
      return 1 / low;
    case Op::sqrt:
      return 1 / std::max(share, 2 * std::sqrt(std::max<Real>(low, 0)));
    case Op::exp:
      return std::exp(high);
    case Op::sigmoid:
      return 0.25L / std::pow(std::cosh(nearest / 2), 2);
    case Op::tanh:
      return 1 / std::pow(std::cosh(nearest), 2);
    case Op::own: {
      Real slope = 0;
      for (size_t k = 0; const Real c : node.function->values) slope += std::abs(c) * k++;
      return 2 * slope / (high - low);
    }
    default:
      return 1;
  }
}

}  // namespace

Graph narrowed(const Graph& graph, Real fraction) {
  std::vector<Real> shares(graph.nodes.size());
  share_out(graph, fraction, [&](size_t i, Allowance allowance) {
    const Node& node = graph.nodes[i];
    shares[i] = allowance.share;
    if (node.op == Op::step) return Sensitivity{0, node.number / 4};
    return Sensitivity{steepest(node, graph.nodes[node.operands[0]].range, allowance.share)};
  });

  return pruned(rewritten(graph, [&](Graph& result, Node node, size_t i) {
    Rewriter rewriter(result, node.step);
    const bool is_function = node.op >= Op::abs && node.op <= Op::own && node.op != Op::step;
    // A function that hardly varies is a constant.
    if (is_function && largest(node.range.high - node.range.low) <= shares[i])
      return rewriter.add({.op = Op::constant, .axes = node.axes, .range = node.range});
    if (node.op == Op::own) node.op = Op::curve;
    if (node.op < Op::inverse || node.op > Op::tanh || rewriter.has_constant_operands(node))
      return rewriter.keep(std::move(node));
    const Formula value = narrow(node, rewriter.operand(node), shares[i]);
    return value.within(node.range, identity_error * largest(value.range().reach())).index();
  }));
}

}  // namespace zinc::planning
