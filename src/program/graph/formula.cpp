#include "src/program/graph/formula.hpp"

namespace zinc::planning {

Names same_names(const Axes& axes) {
  Names names;
  for (const Axis axis : axes) names[axis.id] = axis.id;
  return names;
}

Formula Formula::slice(Axis axis, size_t begin, size_t end) const {
  const size_t size = end - begin;
  if (size == axis.size) return *this;
  return moved({.kept = same_names(without(node().axes, {axis})),
                .from = {axis},
                .to = size == 1 ? Axes() : Axes{{axis.id, size}},
                .from_begin = begin,
                .count = size});
}

Formula Formula::largest_along(const Axes& along) const {
  Formula best = *this;
  for (Axis axis : along) {
    while (axis.size > 1) {
      // With an odd size, the middle element plays on both sides.
      const size_t half = (axis.size + 1) / 2;
      const Formula first = best.slice(axis, 0, half);
      best = first.maximum(best.slice(axis, axis.size - half, axis.size));
      axis.size = half;
    }
  }
  return best;
}

}  // namespace zinc::planning
