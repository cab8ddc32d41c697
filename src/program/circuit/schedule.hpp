// The order in which a circuit's pieces are made. It goes depth first from the outputs, so that a
// large tensor passes through its steps a piece at a time, and is never whole in memory.
#pragma once

#include "src/program/circuit/circuit.hpp"

namespace zinc::planning {

struct Piece {
  size_t instruction;
  size_t index;

  auto operator<=>(const Piece&) const = default;
};

/// A long sum is added up in rounds. Any other instruction has one.
size_t rounds_of(const Circuit& circuit, const Instruction& instruction);

/// The places that one round of a piece adds up, with their numbers along the folded axes.
std::vector<Place> places_of(const Circuit& circuit, Piece piece, size_t round);

/// For a pick or a move.
std::vector<Hop> hops_of(const Circuit& circuit, Piece piece);
Piece source_of(const Circuit& circuit, Piece piece, const Hop& hop);

/// One round of some pieces of one instruction, which threads can share.
struct Task {
  size_t instruction;
  std::vector<size_t> pieces;
  size_t round = 0;
  /// What no later task reads.
  std::vector<Piece> frees = {};
};

/// For outputs of these shapes. No task has more pieces than `width`, but for a block of a `linear`
/// instruction.
std::vector<Task> schedule_of(const Circuit& circuit, std::span<const Shape> shapes, size_t width);

}  // namespace zinc::planning
