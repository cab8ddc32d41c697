#include "src/program/circuit/layout.hpp"

#include <bit>

#include "ntt/checkpoint.hpp"

namespace zinc::planning {
namespace {

size_t number_in(const Place& place, size_t id) {
  const auto found = place.find(id);
  return found == place.end() ? 0 : found->second;
}

/// It may be past the dimension's end.
size_t position_of(const Dimension& dimension, size_t piece, size_t slot) {
  return piece * dimension.tile + ((slot & dimension.bits()) >> std::countr_zero(dimension.stride));
}

}  // namespace

size_t Layout::bits(const Axes& axes) const {
  size_t result = 0;
  for (const Axis axis : axes) result |= dimensions[axis.id].bits();
  return result;
}

size_t Layout::period(const Axes& axes) const { return std::bit_ceil(bits(axes) + 1); }

Axes Layout::padded(const Axes& axes) const {
  Axes result = axes;
  std::erase_if(result, [&](Axis axis) { return !dimensions[axis.id].is_padded(); });
  return result;
}

size_t Layout::pieces(const Axes& axes) const {
  Axes counted = axes;
  for (Axis& axis : counted) axis.size = dimensions[axis.id].pieces();
  return count(counted);
}

Place Layout::place_of(const Axes& axes, size_t piece, Place place) const {
  checkpoint();
  for (const Axis axis : axes) {
    place[axis.id] = piece % dimensions[axis.id].pieces();
    piece /= dimensions[axis.id].pieces();
  }
  return place;
}

size_t Layout::piece_at(const Axes& axes, const Place& place) const {
  size_t piece = 0;
  for (size_t j = axes.size(); j-- > 0;)
    piece = piece * dimensions[axes[j].id].pieces() + number_in(place, axes[j].id);
  return piece;
}

Mask Layout::mask_at(Mask mask, const Place& place) const {
  std::erase_if(mask.padding, [&](Axis axis) {
    const Dimension& dimension = dimensions[axis.id];
    return (number_in(place, axis.id) + 1) * dimension.tile <= dimension.size;
  });
  return mask;
}

std::vector<size_t> Layout::elements(const Axes& axes, const Place& place, const Mask& mask) const {
  const Mask own = mask_at(mask, place);
  std::vector<size_t> result(bits(axes) == 0 && own == Mask() ? 1 : slots);
  size_t stride = 1;
  for (const Axis axis : axes) {
    const Dimension dimension = dimensions[axis.id];
    const size_t piece = number_in(place, axis.id);
    for (size_t slot = 0; slot < result.size(); ++slot)
      result[slot] += stride * dimension.element_at(position_of(dimension, piece, slot));
    stride *= axis.size;
  }
  for (const Axis axis : own.padding) {
    const size_t piece = number_in(place, axis.id);
    for (size_t slot = 0; slot < slots; ++slot) {
      if (position_of(dimensions[axis.id], piece, slot) >= axis.size) result[slot] = nothing;
    }
  }
  for (size_t slot = 0; own.bits != 0 && slot < slots; ++slot) {
    if ((slot & own.bits) != 0) result[slot] = nothing;
  }
  return result;
}

std::vector<Hop> Layout::hops(std::span<const Movement> movements, std::span<const Axes> sources,
                              const Place& place) const {
  const Axes& to = movements[0].to;
  std::vector<Hop> result;
  for_each_subset(bits(to), [&](size_t slot) {
    size_t number = 0;
    for (size_t j = to.size(); j-- > 0;) {
      const Dimension& dimension = dimensions[to[j].id];
      number = number * dimension.size +
               dimension.element_at(position_of(dimension, number_in(place, to[j].id), slot));
    }
    const auto after = std::ranges::upper_bound(movements, number, {}, &Movement::to_begin);
    const auto source = static_cast<size_t>(after - movements.begin()) - 1;
    const Movement& movement = movements[source];
    const std::optional<size_t> from = movement.source_of(number);
    number = from.value_or(0);

    Hop hop{slot, source, {}, slot & ~bits(common(sources[source], movement.from)), !from};
    for (const Axis axis : movement.from) {
      const Dimension& dimension = dimensions[axis.id];
      const size_t index = number % axis.size;
      number /= axis.size;
      if (!has(sources[source], axis.id)) continue;
      if (index >= dimension.tile) hop.from[axis.id] = index / dimension.tile;
      hop.from_slot |= index % dimension.tile * dimension.stride;
    }
    if (hop.is_padding) hop.from_slot = slot;
    result.push_back(std::move(hop));
  });
  return result;
}

}  // namespace zinc::planning
