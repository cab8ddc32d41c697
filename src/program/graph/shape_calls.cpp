// The calls that only move elements.
#include <numeric>

#include "src/program/graph/calls.hpp"

namespace zinc {
namespace planning {

Formula reshaped(Formula x, const Shape& from, const Shape& to) {
  const Axes old_axes = axes_of(from);
  const Axes new_axes = axes_of(to);
  if (old_axes == new_axes) return x;
  // An axis is kept if it has the same size on both sides, and as many elements after it.
  Movement movement{.to = new_axes};
  for (const Axis axis : old_axes) {
    const auto same = std::ranges::find_if(new_axes, [&](Axis other) {
      return other.size == axis.size &&
             stride_in(new_axes, other.id) == stride_in(old_axes, axis.id);
    });
    if (same == new_axes.end()) {
      movement.from.push_back(axis);
    } else {
      movement.kept[axis.id] = same->id;
      std::erase(movement.to, *same);
    }
  }
  movement.count = count(movement.from);
  return x.moved(std::move(movement));
}

}  // namespace planning

using planning::describe;
using planning::Shape;

detail::Step detail::record_reshape(const Step& x, const Shape& shape) {
  const planning::Operand a(x);
  planning::check_shape(shape, "reshape");
  if (count(planning::axes_of(shape)) != count(planning::axes_of(a.shape))) {
    reject("cannot reshape ", describe(a.shape), " to ", describe(shape),
           ": they differ in their number of elements");
  }
  return a.then("reshape", shape, reshaped(a.value, a.shape, shape));
}

detail::Step detail::record_transpose(const Step& x,
                                      const std::optional<std::vector<std::ptrdiff_t>>& axes) {
  const planning::Operand a(x);
  std::vector<size_t> all(a.shape.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<size_t> places(all.rbegin(), all.rend());
  if (axes) {
    places.clear();
    for (const std::ptrdiff_t axis : *axes) places.push_back(a.place_of(axis, "transpose"));
    if (!std::ranges::is_permutation(places, all))
      reject("cannot transpose ", describe(a.shape), ": name each of its axes once");
  }
  Shape shape;
  planning::Movement movement;
  for (const size_t place : places) {
    shape.push_back(a.shape[place]);
    if (shape.back() != 1) movement.kept[a.axis_at(place).id] = places.size() - shape.size();
  }
  return a.then("transpose", shape, a.value.moved(std::move(movement)));
}

detail::Step detail::record_slice(const Step& x, std::ptrdiff_t axis, size_t begin, size_t end) {
  const planning::Operand a(x);
  const size_t place = a.place_of(axis, "slice");
  if (begin >= end || end > a.shape[place]) {
    reject("cannot slice axis ", axis, " of ", describe(a.shape), " from ", begin, " to ", end,
           ": it needs begin < end <= ", a.shape[place]);
  }
  Shape shape = a.shape;
  shape[place] = end - begin;
  return a.then("slice", shape, a.value.slice(a.axis_at(place), begin, end));
}

detail::Step detail::record_concatenate(const std::vector<Step>& parts, std::ptrdiff_t axis) {
  constexpr std::string_view action = "concatenate";
  if (parts.empty()) reject("cannot ", action, ": the list is empty");
  const planning::Operand first(parts[0]);
  const size_t place = first.place_of(axis, action);
  Shape shape = first.shape;
  shape[place] = 0;
  planning::Node node{planning::Op::move};
  for (const Step& each : parts) {
    const planning::Operand part(each);
    first.check_beside(part, action);
    Shape others = part.shape;
    if (others.size() == shape.size()) others[place] = shape[place];
    if (others != shape) {
      reject("cannot ", action, ' ', describe(first.shape), " and ", describe(part.shape),
             ": they may differ only along axis ", axis);
    }
    const planning::Axes own = planning::axes_of(part.shape);
    const planning::Axes along = common(own, {part.axis_at(place)});
    node.operands.push_back(part.value.index());
    node.movements.push_back({.kept = same_names(without(own, along)),
                              .from = along,
                              .to_begin = shape[place],
                              .count = part.shape[place]});
    shape[place] += part.shape[place];
    planning::check_shape(shape, action);
  }
  if (parts.size() == 1) return first.then(action, shape, first.value);
  for (planning::Movement& movement : node.movements)
    movement.to = {{first.axis_at(place).id, shape[place]}};
  return first.then(action, shape, first.value.beside(std::move(node)));
}

}  // namespace zinc
