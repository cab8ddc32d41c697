// Where a tensor's elements are: in which ciphertext, or piece, and in which slot.
//
// Each dimension has a field of bits in the number of a slot, and its index goes on from piece to
// piece. No slot is ever empty. Bits that no axis of a tensor has make no difference to its slots,
// so that it broadcasts for free. Places past the end of a dimension hold its first elements again,
// so that every bound on the elements holds for all slots.
#pragma once

#include <optional>

#include "src/program/graph/movement.hpp"

namespace zinc::planning {

/// No tensor has more ciphertexts.
inline constexpr size_t most_pieces = size_t{1} << 24;

/// Calls visit(number) for each number that has no bit but these.
template <class Visit>
void for_each_subset(size_t bits, const Visit& visit) {
  size_t number = 0;
  do {
    visit(number);
    number = (number - bits) & bits;
  } while (number != 0);
}

struct Dimension {
  size_t size;
  /// The places that it has in one piece, and the slots from one to the next. Both are powers of
  /// two, and the tile is less than twice the size.
  size_t tile = 1;
  size_t stride = 1;

  bool operator==(const Dimension&) const = default;

  [[nodiscard]] size_t pieces() const { return (size + tile - 1) / tile; }
  [[nodiscard]] size_t bits() const { return (tile - 1) * stride; }
  [[nodiscard]] bool is_padded() const { return size % tile != 0; }
  /// The index of the element that it has at a position, which may be past its end.
  [[nodiscard]] size_t element_at(size_t position) const {
    return position < size ? position : position - size;
  }
};

/// One piece: its number along each dimension. Any other dimension has 0.
using Place = std::map<size_t, size_t>;

/// The slots that get 0 in place of a value.
struct Mask {
  /// Those past the end of any of these.
  Axes padding = {};
  /// Those whose number has any of these bits.
  size_t bits = 0;

  auto operator<=>(const Mask&) const = default;
};

/// One slot's way in a move. Both slots have only the bits of the axes that move.
struct Hop {
  size_t to_slot;
  /// Which of the movements it belongs to.
  size_t source;
  Place from;
  size_t from_slot;
  /// Then it takes nothing from there.
  bool is_padding;
};

struct Layout {
  static constexpr size_t nothing = SIZE_MAX;

  size_t slots;
  /// By their ids.
  std::vector<Dimension> dimensions = {};

  bool operator==(const Layout&) const = default;

  [[nodiscard]] size_t bits(const Axes& axes) const;
  /// The slots after which a tensor repeats.
  [[nodiscard]] size_t period(const Axes& axes) const;
  [[nodiscard]] Axes padded(const Axes& axes) const;

  /// SIZE_MAX if there are more.
  [[nodiscard]] size_t pieces(const Axes& axes) const;
  /// Adds the numbers of this piece of a tensor to `place`.
  [[nodiscard]] Place place_of(const Axes& axes, size_t piece, Place place = {}) const;
  [[nodiscard]] size_t piece_at(const Axes& axes, const Place& place) const;

  /// How far apart a tensor's pieces are along one of its axes.
  [[nodiscard]] size_t piece_stride(const Axes& axes, size_t id) const {
    return piece_at(axes, {{id, 1}});
  }

  /// What is left of a mask in one piece.
  [[nodiscard]] Mask mask_at(Mask mask, const Place& place) const;
  /// For each slot of a piece, which element of an array with these axes it holds, or `nothing`.
  /// There is just one if that holds for all.
  [[nodiscard]] std::vector<size_t> elements(const Axes& axes, const Place& place,
                                             const Mask& mask = {}) const;

  /// For one piece of a move's result. Each source has these axes.
  [[nodiscard]] std::vector<Hop> hops(std::span<const Movement> movements,
                                      std::span<const Axes> sources, const Place& place) const;
};

}  // namespace zinc::planning
