// Which of a port's elements each slot of its ciphertexts holds.
#pragma once

#include "src/program/circuit/circuit.hpp"

namespace zinc::planning {

/// An element's number is a sum of a few small arrays, so its memory does not grow with a batch.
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
  /// Each array's axes, and its values.
  std::vector<std::pair<Axes, std::vector<size_t>>> terms_;
};

}  // namespace zinc::planning
