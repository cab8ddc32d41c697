// The diagonals of a move, without their values.
#pragma once

#include <set>

#include "src/program/circuit/layout.hpp"

namespace zinc::planning {

/// What a move takes, whatever its sources hold.
struct MoveShape {
  /// Whether it only picks whole pieces.
  bool is_pick = true;
  /// Bits that the sources use and the result does not. It is written where they are 0.
  size_t vacated = 0;
  size_t period = 1;
  /// The most diagonals of one piece, and those of all pieces along the axes that move.
  size_t most_diagonals = 1;
  size_t diagonals = 0;
  std::set<size_t> offsets = {};

  /// Otherwise there are too many, and they are made from powers of two.
  [[nodiscard]] bool has_key_for_each_offset() const { return offsets.size() <= 16; }
};

MoveShape shape_of_move(const Layout& layout, size_t degree, std::span<const Movement> movements,
                        std::span<const Axes> sources);

}  // namespace zinc::planning
