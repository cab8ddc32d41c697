// Transposing, reshaping, slicing, concatenating and laying out windows, as one operation.
#pragma once

#include <map>
#include <optional>

#include "src/program/graph/array.hpp"

namespace zinc::planning {

/// A new name for each of some axes.
using Names = std::map<size_t, size_t>;

/// So many elements in a row, from each multiple of the stride, of a row with zeros on both sides.
struct Window {
  size_t length;
  size_t stride;
  size_t padding;

  auto operator<=>(const Window&) const = default;
};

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
  /// With one, the result is one window after another, and both begin at 0.
  std::optional<Window> window = {};

  auto operator<=>(const Movement&) const = default;

  [[nodiscard]] bool only_renames() const { return from.empty() && to.empty() && !window; }
  /// The number of the source's element that the result has at this one. Nothing for padding.
  [[nodiscard]] std::optional<size_t> source_of(size_t number) const;
  [[nodiscard]] bool has_padding() const { return window && window->padding != 0; }
};

/// In the same order.
Axes renamed_in_order(Axes axes, const Names& names);
Axes renamed(const Axes& axes, const Names& names);
Array renamed(const Array& a, const Names& names);

/// The axes of the result.
Axes moved(const Axes& source, const Movement& movement);
Axes viewed(Axes source, std::span<const Movement> views);
/// What the padding of a window gets: this number, or else any element of its row.
using Filling = std::optional<Real>;
inline constexpr Filling any_element;
/// The movements have the same `to`, and together they fill it.
Array moved(std::span<const Array> sources, std::span<const Movement> movements,
            Filling filling = 0);
/// One movement after another, each of which fills its result.
Array viewed(Array a, std::span<const Movement> views, Filling filling = 0);

}  // namespace zinc::planning
