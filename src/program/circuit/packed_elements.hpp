// Which of a port's elements each slot of its ciphertexts holds.
#pragma once

#include "src/program/circuit/circuit.hpp"

namespace zinc::planning {

/// An element's number is a sum of a few terms. Only the axes that a view moves need an array for
/// theirs, so its memory does not grow with a batch.
class PackedElements {
 public:
  /// For a tensor of this shape. The layout must outlive it.
  PackedElements(const Layout& layout, const Port& port, const Packing& packing,
                 const Shape& shape);

  /// As Layout::elements(). The padding of a window holds nothing too.
  [[nodiscard]] std::vector<size_t> in_piece(size_t piece, const Mask& mask) const;

 private:
  const Layout& layout_;
  Axes axes_;
  /// A dimension that is an axis of the tensor, with its size and its stride there.
  struct Kept {
    Axis dimension;
    size_t size;
    size_t stride;
  };
  std::vector<Kept> kept_;
  /// Each array's axes, and its values.
  std::vector<std::pair<Axes, std::vector<size_t>>> moved_;
};

}  // namespace zinc::planning
