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

std::optional<size_t> Movement::source_of(size_t number) const {
  if (!window) return from_begin + number - to_begin;
  // Before the row, it wraps around to past its end.
  const size_t source =
      number / window->length * window->stride + number % window->length - window->padding;
  return source < planning::count(from) ? std::optional(source) : std::nullopt;
}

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

Axes viewed(Axes source, std::span<const Movement> views) {
  for (const Movement& view : views) source = moved(source, view);
  return source;
}

Array moved(std::span<const Array> sources, std::span<const Movement> movements, Filling filling) {
  const bool fills = filling && movements[0].has_padding() && !sources[0].is(*filling);
  if (!fills && sources.size() == 1 && common(sources[0].own_axes(), movements[0].from).empty())
    return renamed(sources[0], movements[0].kept);
  if (!fills &&
      std::ranges::all_of(sources, [&](const Array& a) { return a.is(sources[0].scalar()); }))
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
      const std::optional<size_t> number = movement.source_of(movement.to_begin + n);
      const Real* from = sources[k].values().data() +
                         offset_of(number.value_or(0), movement.from, sources[k].own_axes());
      Real* to = result.data() + offset_of(movement.to_begin + n, movement.to, all);
      do {
        for (size_t i = 0; i < walk.row_length(); ++i)
          to[walk.index(1, i)] = number || !filling ? from[walk.index(0, i)] : *filling;
      } while (walk.next_row());
    }
  }
  return compact({std::move(all), std::move(result)});
}

Array viewed(Array a, std::span<const Movement> views, Filling filling) {
  for (const Movement& view : views) a = moved(std::span(&a, 1), std::span(&view, 1), filling);
  return a;
}

}  // namespace zinc::planning
