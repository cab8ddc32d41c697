// From how many places each dimension has in a piece, to its bits of a slot's number.
//
// The dimensions of one tensor get different bits. Those that are summed sooner get higher ones,
// since a sum along the top bits leaves its result in all of their places with no mask.
#pragma once

#include "src/program/circuit/layout.hpp"
#include "src/program/passes/dimensions.hpp"

namespace zinc::planning {

/// How a value is multiplied by a constant matrix.
enum class Matrices {
  /// Element by element, so the result's axes need other bits than the summed ones.
  spread_out,
  /// They may have the same bits.
  by_diagonals
};

/// Where the dimensions go that are no part of any sum, move or matrix, as a batch is not. In the
/// low bits they leave every rotation of the others cyclic. In the high bits they let plaintexts
/// repeat, which makes those small.
enum class BatchBits { low, high };

/// Where the places of a window with a stride go: side by side, or where their first elements are.
enum class Strides { closed_up, kept };

/// The places of each dimension in one piece.
using Tiles = std::vector<size_t>;

/// Whether it is a sum of a value times a constant that gives the result new axes.
bool is_matrix(const Graph& graph, const Node& node);

class Arranger {
 public:
  /// The program must outlive it.
  Arranger(const Dimensioned& program, size_t slots, Matrices matrices);

  struct Use {
    /// The other dimensions of each tensor that has this one.
    std::vector<std::vector<size_t>> beside = {};
    size_t first_sum = SIZE_MAX;
    bool is_moved = false;
    bool is_in_matrix = false;
    /// 2 for the columns of an image, and 1 for its rows.
    size_t rank = 0;
    /// If it is the places of a window: the dimension that this slides along, and its stride.
    std::optional<std::pair<size_t, size_t>> slides = {};

    [[nodiscard]] bool is_still() const { return first_sum == SIZE_MAX && !is_moved; }
    [[nodiscard]] bool is_batch() const { return is_still() && !is_in_matrix && !beside.empty(); }
  };
  [[nodiscard]] const std::vector<Use>& uses() const { return uses_; }
  /// Those that last longest come first.
  [[nodiscard]] const std::vector<size_t>& order() const { return order_; }

  /// The largest tile that a dimension can have beside the others.
  [[nodiscard]] size_t room_for(size_t id, const Tiles& tiles) const;
  /// A tile is halved where no bits are left for it. Nothing if a tensor has too many pieces.
  [[nodiscard]] std::optional<Layout> layout(const Tiles& tiles, BatchBits batch = BatchBits::low,
                                             Strides strides = Strides::closed_up) const;

 private:
  void note_windows(const Node& node, size_t index);
  void place(size_t id, size_t wanted_stride, Layout& layout, std::vector<size_t>& fields) const;

  const std::vector<size_t>& sizes_;
  size_t slots_;
  std::vector<Axes> tensors_;
  std::vector<Use> uses_;
  std::vector<size_t> order_;
  /// The dimensions of images, each after the one that it slides along.
  std::vector<size_t> of_images_;
};

}  // namespace zinc::planning
