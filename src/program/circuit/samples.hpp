// A tensor that brings fewer samples than its port has room for. It lacks the pieces that would
// hold none of them. The places that are left in the others hold its first samples again.
#pragma once

#include "src/program/circuit/circuit.hpp"

namespace zinc::planning {

/// A stored tensor of a few bytes can make its reader count so many pieces that it lacks.
inline constexpr size_t most_pieces_in_batch = size_t{1} << 20;

/// In all of its packings, however many of them those share.
size_t count_pieces(const Layout& layout, const Port& port);

/// Gives the ports these batches. One that the circuit moves keeps its size, and so does one that
/// has more pieces than that.
void give_batches(Circuit& circuit, const Batches& batches);

/// The dimension that an axis of the port's shape becomes. Nothing if a view moves it.
std::optional<size_t> dimension_of(const Packing& packing, size_t id);

/// Whether a tensor of this shape has a piece of one of its port's packings.
bool has_piece(const Layout& layout, const Port& port, const Shape& shape, PieceIndex::Piece piece);

}  // namespace zinc::planning
