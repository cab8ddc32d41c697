#include "src/program/graph/movement.hpp"

namespace zinc::planning {
namespace {

/// Where the position with this number, among those of `counted`, is in an array with `axes`.
size_t offset_of(size_t number, const Axes& counted, const Axes& axes) {
  size_t offset = 0;
  for (const Axis axis : counted) {
    offset += number % axis.size * stride_in(axes, axis.id);
    number /= axis.size;
  }
  return offset;
}

/// The source's axes in its own order, as the result names them. The others get no name.
Axes as_kept(Axes axes, const Names& kept) {
  for (Axis& axis : axes) axis.id = kept.contains(axis.id) ? kept.at(axis.id) : SIZE_MAX;
  return axes;
}

}  // namespace

Axes renamed_in_order(Axes axes, const Names& names) {
  for (Axis& axis : axes) axis.id = names.at(axis.id);
  return axes;
}

Axes renamed(const Axes& axes, const Names& names) {
  Axes result = renamed_in_order(axes, names);
  std::ranges::sort(result);
  return result;
}

Array renamed(const Array& a, const Names& names) {
  const Axes in_order = renamed_in_order(a.own_axes(), names);
  if (in_order == a.own_axes()) return a;
  const Axes sorted = renamed(a.own_axes(), names);
  return {sorted, spelled_out({in_order, {a.values().begin(), a.values().end()}}, sorted)};
}

Axes moved(const Axes& source, const Movement& movement) {
  Axes to = movement.to;
  std::ranges::sort(to);
  return joined(renamed(without(source, movement.from), movement.kept), to);
}

Array moved(std::span<const Array> sources, std::span<const Movement> movements) {
  if (sources.size() == 1 && common(sources[0].own_axes(), movements[0].from).empty())
    return renamed(sources[0], movements[0].kept);
  if (std::ranges::all_of(sources, [&](const Array& a) { return a.is(sources[0].scalar()); }))
    return sources[0];

  Axes all;
  for (size_t k = 0; k < sources.size(); ++k)
    all = joined(all, moved(sources[k].own_axes(), movements[k]));
  std::vector<Real> result(count(all));
  for (size_t k = 0; k < sources.size(); ++k) {
    const Movement& movement = movements[k];
    const Axes source = as_kept(sources[k].own_axes(), movement.kept);
    Walk walk(without(all, movement.to), {&source, &all});
    for (size_t n = 0; n < movement.count; ++n) {
      const Real* from = sources[k].values().data() +
                         offset_of(movement.from_begin + n, movement.from, sources[k].own_axes());
      Real* to = result.data() + offset_of(movement.to_begin + n, movement.to, all);
      do {
        for (size_t i = 0; i < walk.row_length(); ++i)
          to[walk.index(1, i)] = from[walk.index(0, i)];
      } while (walk.next_row());
    }
  }
  return compact({std::move(all), std::move(result)});
}

Array viewed(Array a, std::span<const Movement> views) {
  for (const Movement& view : views) a = moved(std::span(&a, 1), std::span(&view, 1));
  return a;
}

}  // namespace zinc::planning
