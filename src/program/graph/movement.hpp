// Transposing, reshaping, slicing and concatenating, as one operation.
#pragma once

#include <map>

#include "src/program/graph/array.hpp"

namespace zinc::planning {

/// A new name for each of some axes.
using Names = std::map<size_t, size_t>;

/// Where the elements of one source go. Some axes are kept, under new names. The others are
/// counted through as one, on both sides, and `count` elements in a row are copied.
struct Movement {
  Names kept = {};
  /// Of the source and of the result, the fastest first.
  Axes from = {};
  Axes to = {};
  size_t from_begin = 0;
  size_t to_begin = 0;
  size_t count = 1;

  auto operator<=>(const Movement&) const = default;

  [[nodiscard]] bool only_renames() const { return from.empty() && to.empty(); }
};

/// In the same order.
Axes renamed_in_order(Axes axes, const Names& names);
Axes renamed(const Axes& axes, const Names& names);
Array renamed(const Array& a, const Names& names);

/// The axes of the result.
Axes moved(const Axes& source, const Movement& movement);
/// The movements have the same `to`, and together they fill it.
Array moved(std::span<const Array> sources, std::span<const Movement> movements);
/// One movement after another, each of which fills its result.
Array viewed(Array a, std::span<const Movement> views);

}  // namespace zinc::planning
