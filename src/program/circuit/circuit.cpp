#include "src/program/circuit/circuit.hpp"

namespace zinc::planning {

Axes Port::axes_of(const Packing& packing) const {
  Axes axes = planning::axes_of(shape);
  for (const Movement& view : packing.views) axes = moved(axes, view);
  return axes;
}

LaidOut::LaidOut(Port whole, const Layout& of_circuit)
    : port(std::move(whole)), layout{of_circuit.slots} {
  Axes used;
  for (const Packing& packing : port.packings) used = joined(used, port.axes_of(packing));
  // In the same order, so that the pieces are too.
  Names names;
  for (const Axis axis : used) {
    names[axis.id] = layout.dimensions.size();
    layout.dimensions.push_back(of_circuit.dimensions[axis.id]);
  }
  for (Packing& packing : port.packings) {
    for (auto& [id, name] : packing.views.back().kept) name = names.at(name);
    packing.zeros = renamed(packing.zeros, names);
  }
}

std::vector<Axes> Circuit::sources_of(const Instruction& instruction) const {
  std::vector<Axes> sources;
  for (const Term& term : instruction.terms) sources.push_back(instructions[term.first].axes);
  return sources;
}

std::vector<size_t> Circuit::parts() const {
  std::vector<size_t> result;
  for (const Instruction& instruction : instructions) {
    const auto has_three = [&](const Term& term) { return term.second || result[term.first] == 3; };
    const bool is_linear =
        instruction.kind == Instruction::Kind::sum || instruction.kind == Instruction::Kind::pick;
    result.push_back(is_linear && std::ranges::any_of(instruction.terms, has_three) ? 3 : 2);
  }
  return result;
}

PieceIndex::PieceIndex(const Layout& layout, const Port& port) {
  std::map<std::pair<Packing, size_t>, size_t> known;
  for (const Packing& packing : port.packings) {
    const Axes axes = port.axes_of(packing);
    std::vector<size_t>& own = ciphertexts_.emplace_back();
    for (size_t piece = 0; piece < layout.pieces(axes); ++piece) {
      const Mask mask = layout.mask_at({packing.zeros}, layout.place_of(axes, piece));
      const auto [found, is_new] =
          known.emplace(std::pair(Packing{packing.views, mask.padding}, piece), pieces_.size());
      if (is_new) pieces_.push_back({ciphertexts_.size() - 1, piece});
      own.push_back(found->second);
    }
  }
}

}  // namespace zinc::planning
