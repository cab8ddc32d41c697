#include "src/program/circuit/move_shape.hpp"

#include "src/circuits/linear/layout.hpp"

namespace zinc::planning {

MoveShape shape_of_move(const Layout& layout, size_t degree, std::span<const Movement> movements,
                        std::span<const Axes> sources) {
  const Axes& to = movements[0].to;
  MoveShape shape;
  size_t used = layout.bits(to);
  for (size_t k = 0; k < sources.size(); ++k) {
    shape.vacated |= layout.bits(common(sources[k], movements[k].from)) & ~layout.bits(to);
    used |= layout.bits(sources[k]);
  }
  shape.period = std::bit_ceil(used + 1);
  const circuits::Cycle cycle(degree, shape.period);
  for (size_t piece = 0; piece < layout.pieces(to); ++piece) {
    std::set<std::tuple<size_t, Place, size_t>> diagonals;
    for (const Hop& hop : layout.hops(movements, sources, layout.place_of(to, piece))) {
      const size_t offset = cycle.minus(hop.from_slot, hop.to_slot);
      diagonals.emplace(hop.source, hop.from, offset);
      if (offset != 0) shape.offsets.insert(offset);
    }
    shape.most_diagonals = std::max(shape.most_diagonals, diagonals.size());
    shape.diagonals += diagonals.size();
  }
  shape.is_pick = shape.most_diagonals == 1 && shape.offsets.empty() && shape.vacated == 0 &&
                  !movements[0].has_padding();
  return shape;
}

}  // namespace zinc::planning
