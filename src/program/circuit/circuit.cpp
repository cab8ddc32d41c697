#include "src/program/circuit/circuit.hpp"

namespace zinc::planning {

Axes Port::axes_of(const Packing& packing) const {
  return viewed(planning::axes_of(shape), packing.views);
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
    const bool keeps_parts = instruction.kind == Instruction::Kind::sum ||
                             instruction.kind == Instruction::Kind::pick ||
                             instruction.kind == Instruction::Kind::linear;
    result.push_back(keeps_parts && std::ranges::any_of(instruction.terms, has_three) ? 3 : 2);
  }
  return result;
}

size_t count_ciphertexts(const Layout& layout, const Port& port) {
  size_t pieces = 0;
  for (const Packing& packing : port.packings) {
    // Those with zeros have only their padded pieces to themselves, if there is one without.
    const Axes axes = port.axes_of(packing);
    const bool shares =
        !packing.zeros.empty() && std::ranges::count(port.packings, Packing{packing.views}) != 0;
    size_t whole = shares ? layout.pieces(without(axes, packing.zeros)) : 0;
    for (const Axis axis : packing.zeros) whole *= layout.dimensions[axis.id].pieces() - 1;
    pieces += layout.pieces(axes) - whole;
  }
  return pieces;
}

PieceIndex::PieceIndex(const Layout& layout, const Port& port) {
  // By the first packing with the same views, and the padding.
  std::map<std::pair<const Packing*, Axes>, std::vector<size_t>> known;
  for (const Packing& packing : port.packings) {
    const Packing& first = *std::ranges::find(port.packings, packing.views, &Packing::views);
    const Axes axes = port.axes_of(packing);
    const size_t count = layout.pieces(axes);
    std::vector<size_t>& own = ciphertexts_.emplace_back();
    for (size_t piece = 0; piece < count; ++piece) {
      const Axes padding =
          packing.zeros.empty()
              ? Axes()
              : layout.mask_at({packing.zeros}, layout.place_of(axes, piece)).padding;
      std::vector<size_t>& numbers =
          known.try_emplace({&first, padding}, count, Layout::nothing).first->second;
      if (numbers[piece] == Layout::nothing) {
        numbers[piece] = pieces_.size();
        pieces_.push_back({ciphertexts_.size() - 1, piece});
      }
      own.push_back(numbers[piece]);
    }
  }
}

}  // namespace zinc::planning
