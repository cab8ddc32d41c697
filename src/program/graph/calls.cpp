// The calls that compute, in terms of the graph's few operations.
#include "src/program/graph/calls.hpp"

#include <cmath>

namespace zinc {
namespace planning {
namespace {

using detail::Call;

std::string_view name_of(Call call) {
  constexpr std::array names{"+",   "-",    "*",    "/",   "matmul", "maximum", "minimum",
                             "<",   "<=",   ">",    ">=",  "==",     "!=",      "negative",
                             "abs", "relu", "sqrt", "exp", "log",    "sigmoid", "tanh",
                             "sum", "mean", "max",  "min", "softmax"};
  return names.at(static_cast<size_t>(call));
}

/// Nothing if they do not match.
std::optional<Shape> broadcast(Shape a, Shape b) {
  if (a.size() < b.size()) a.swap(b);
  for (size_t i = 0; i < b.size(); ++i) {
    size_t& size = a[a.size() - b.size() + i];
    if (size != b[i] && size != 1 && b[i] != 1) return std::nullopt;
    size = std::max(size, b[i]);
  }
  return a;
}

/// Of a result that is computed element by element.
Shape common_shape(const Operand& a, const Operand& b, std::string_view name) {
  const std::string action =
      join("apply ", name, " to ", describe(a.shape), " and ", describe(b.shape));
  a.check_beside(b, action);
  const std::optional<Shape> shape = broadcast(a.shape, b.shape);
  if (!shape) {
    reject("cannot ", action, ": from the last axis on, their sizes must be equal or 1; ",
           "reshape() can add an axis of size 1");
  }
  check_shape(*shape, action);
  return *shape;
}

Formula complement(Formula x) { return -x + Array(1); }

Formula binary(Call call, Formula a, Formula b) {
  switch (call) {
    case Call::add:
      return a + b;
    case Call::subtract:
      return a - b;
    case Call::multiply:
      return a * b;
    case Call::divide:
      return a * b.through(Op::inverse);
    case Call::maximum:
      return a.maximum(b);
    case Call::minimum: {
      const Formula negative = -a;
      return -negative.maximum(-b);
    }
    case Call::greater:
      return (a - b).through(Op::is_positive);
    case Call::less:
      return binary(Call::greater, b, a);
    case Call::at_most:
      return complement(binary(Call::greater, a, b));
    case Call::at_least:
      return complement(binary(Call::greater, b, a));
    case Call::equal:
      return (a - b).through(Op::is_zero);
    default:
      return complement(binary(Call::equal, a, b));
  }
}

/// (..., n, k, 1) times (..., 1, k, m), summed along k.
detail::Step matrix_product(const Operand& a, const Operand& b) {
  const std::string action =
      join("apply matmul to ", describe(a.shape), " and ", describe(b.shape));
  a.check_beside(b, action);
  if (a.shape.empty() || b.shape.empty())
    reject("cannot ", action, ": a single number has no axis; use *");
  Shape left = a.shape;
  Shape right = b.shape;
  if (left.size() == 1) left.insert(left.begin(), 1);
  if (right.size() == 1) right.push_back(1);
  left.push_back(1);
  right.insert(right.end() - 2, 1);
  const size_t inner = left[left.size() - 2];
  if (inner != right[right.size() - 2]) {
    reject("cannot ", action, ": the first has ", inner, " columns, and the second ",
           right[right.size() - 2], " rows");
  }
  std::optional<Shape> wide = broadcast(left, right);
  if (!wide) reject("cannot ", action, ": their stacks of matrices differ in size");
  (*wide)[wide->size() - 2] = 1;
  Shape shape = *wide;
  shape.erase(shape.end() - 2);
  if (a.shape.size() == 1) shape.erase(shape.end() - 2);
  if (b.shape.size() == 1) shape.pop_back();
  check_shape(shape, action);

  const Formula first = reshaped(a.value, a.shape, left);
  const Formula product = first.dot(reshaped(b.value, b.shape, right), axes_of({inner, 1}));
  return a.then("matmul", shape, reshaped(product, *wide, shape));
}

/// A sum of products never needs the products by themselves.
Formula total(Formula x, const Axes& along, NodeSink& sink) {
  if (x.node().op != Op::multiply) return x.sum(along);
  const std::vector<size_t> factors = x.node().operands;
  return Formula(sink, factors[0]).dot({sink, factors[1]}, along);
}

detail::Step reduction(Call call, const Operand& x, std::optional<std::ptrdiff_t> axis) {
  Axes along = axes_of(x.shape);
  Shape ones(x.shape.size(), 1);
  Shape shape;
  if (axis) {
    const size_t place = x.place_of(*axis, join("take the ", name_of(call)));
    along = common(along, {x.axis_at(place)});
    shape = ones = x.shape;
    ones[place] = 1;
    shape.erase(shape.begin() + static_cast<std::ptrdiff_t>(place));
  }
  if (call == Call::softmax)
    return x.then("softmax", x.shape, x.value.through({.op = Op::softmax, .summed = along}));
  Formula result = call == Call::max   ? x.value.largest_along(along)
                   : call == Call::min ? -(-x.value).largest_along(along)
                                       : total(x.value, along, recorder_of(x.step));
  if (call == Call::mean)
    result = result * result.constant(static_cast<Real>(count(along))).through(Op::inverse);
  return x.then(name_of(call), shape, reshaped(result, ones, shape));
}

/// At the least depth.
Formula power(Formula x, Word exponent) {
  if (exponent == 1) return x;
  const Word high = std::bit_ceil(exponent) / 2;
  const Formula first = power(x, high);
  return first * (2 * high == exponent ? first : power(x, exponent - high));
}

}  // namespace
}  // namespace planning

using planning::Op;

planning::Shape detail::shape_of(const Step& x) { return planning::Operand(x).shape; }

detail::Step detail::number_beside(const Step& x, long double number) {
  const bool is_integer = planning::recorder_of(x).graph().numbers == planning::Numbers::integer;
  if (is_integer ? number >= 0x1p63L : !std::isfinite(static_cast<double>(number)))
    reject("cannot use the number ", number,
           is_integer ? ": it is 2^63 or more" : ": it is not finite");
  if (!is_integer) number = static_cast<double>(number);
  const planning::Operand other(x);
  return other.then("number", {}, other.value.constant(number));
}

detail::Step detail::record(Call call, const Step& a, const Step& b) {
  const planning::Operand x(a);
  const planning::Operand y(b);
  if (call == Call::matmul) return planning::matrix_product(x, y);
  const planning::Shape shape = planning::common_shape(x, y, planning::name_of(call));
  return x.then(planning::name_of(call), shape, planning::binary(call, x.value, y.value));
}

detail::Step detail::record(Call call, const Step& x, std::optional<std::ptrdiff_t> axis) {
  const planning::Operand a(x);
  if (call >= Call::sum) return planning::reduction(call, a, axis);
  constexpr std::array ops{Op::abs, Op::relu, Op::sqrt, Op::exp, Op::log, Op::sigmoid, Op::tanh};
  return a.then(
      planning::name_of(call), a.shape,
      call == Call::negate
          ? -a.value
          : a.value.through(ops.at(static_cast<size_t>(call) - static_cast<size_t>(Call::abs))));
}

detail::Step detail::record_power(const Step& x, long double exponent) {
  const planning::Operand a(x);
  if (exponent < 0 && planning::recorder_of(x).graph().numbers == planning::Numbers::integer)
    reject("cannot raise an integer to the power ", exponent, "; only CKKS divides");
  if (std::abs(exponent) > 0x1p32L)
    reject("cannot raise to the power ", exponent, ": the most is 2^32");
  if (exponent == 0)
    return a.then("pow", a.shape, a.value * planning::Array(0) + planning::Array(1));
  const planning::Formula base = exponent < 0 ? a.value.through(Op::inverse) : a.value;
  return a.then("pow", a.shape, planning::power(base, static_cast<Word>(std::abs(exponent))));
}

detail::Step detail::record_step(const Step& a, const Step& b, double gap) {
  const planning::Operand x(a);
  const planning::Operand y(b);
  const planning::Shape shape = planning::common_shape(x, y, "greater");
  if (!(gap > 0 && std::isfinite(gap)))
    reject("cannot compare with a gap of ", gap, "; give the least difference that can occur");
  return x.then("greater", shape, (x.value - y.value).through({.op = Op::step, .number = gap}));
}

detail::Step detail::record_own(const Step& x, std::function<long double(long double)> function) {
  if (!function) reject("cannot apply the function: it is empty; give one that can be called");
  const planning::Operand a(x);
  return a.then("elementwise", a.shape,
                a.value.through({.op = Op::own,
                                 .function = std::make_shared<const planning::Function>(
                                     planning::Function{std::move(function)})}));
}

detail::Step detail::record_assume(const Step& x, long double low, long double high) {
  const planning::Operand a(x);
  planning::recorder_of(x).check_range(low, high, "assume");
  return a.then("assume", a.shape, a.value.through({.op = Op::assume, .given = {low, high}}));
}

}  // namespace zinc
