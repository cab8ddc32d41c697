#include "src/program/circuit/samples.hpp"

#include <set>

namespace zinc::planning {

std::optional<size_t> dimension_of(const Packing& packing, size_t id) {
  for (const Movement& view : packing.views) {
    if (has(view.from, id) || !view.kept.contains(id)) return std::nullopt;
    id = view.kept.at(id);
  }
  return id;
}

size_t count_pieces(const Layout& layout, const Port& port) {
  size_t all = 0;
  for (const Packing& packing : port.packings) all += layout.pieces(port.axes_of(packing));
  return all;
}

void give_batches(Circuit& circuit, const Batches& batches) {
  std::set<size_t> moved;
  for (const Instruction& own : circuit.instructions) {
    for (const Movement& movement : own.movements) {
      for (const Axis axis : movement.from) moved.insert(axis.id);
      for (const Axis axis : movement.to) moved.insert(axis.id);
    }
  }
  std::set<size_t> fixed;
  const auto give = [&](std::vector<Port>& ports, std::span<const BatchAxes> axes) {
    for (size_t k = 0; k < ports.size(); ++k) {
      for (const auto& [id, batch] : ports[k].batches = axes[k]) {
        if (count_pieces(circuit.layout, ports[k]) > most_pieces_in_batch) fixed.insert(batch);
        for (const Packing& packing : ports[k].packings) {
          const std::optional<size_t> dimension = dimension_of(packing, id);
          if (!dimension || moved.contains(*dimension)) fixed.insert(batch);
        }
      }
    }
  };
  give(circuit.inputs, batches.inputs);
  give(circuit.outputs, batches.outputs);
  for (std::vector<Port>* ports : {&circuit.inputs, &circuit.outputs}) {
    for (Port& port : *ports)
      std::erase_if(port.batches, [&](const auto& axis) { return fixed.contains(axis.second); });
  }
}

bool has_piece(const Layout& layout, const Port& port, const Shape& shape,
               PieceIndex::Piece piece) {
  if (shape == port.shape) return true;
  const Packing& packing = port.packings[piece.packing];
  const Place place = layout.place_of(port.axes_of(packing), piece.piece);
  return std::ranges::all_of(port.batches, [&](const auto& axis) {
    const size_t id = dimension_of(packing, axis.first).value();
    return place.at(id) * layout.dimensions[id].tile < size_along(shape, axis.first);
  });
}

}  // namespace zinc::planning
