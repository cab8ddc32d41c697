// Runs a circuit, by the rulebook's steps. On headers alone, that is a rehearsal.
#pragma once

#include "src/program/run/plaintexts.hpp"

namespace zinc::planning {

/// Pieces never change, so tensors and runs share them.
template <Scheme S>
using SharedPiece = std::shared_ptr<const rlwe::Ciphertext<typename S::Form>>;

/// The ciphertexts of each input or output, as its PieceIndex has them.
template <Scheme S>
using Ciphertexts = std::vector<std::vector<SharedPiece<S>>>;

/// The keys and the inputs have been checked. `origin` is what they have in common, and
/// the outputs will have these shapes.
template <Scheme S>
Ciphertexts<S> run_circuit(const Circuit& circuit, const Plaintexts<S>& plaintexts,
                           const rlwe::EvaluationKeys& keys, const rlwe::Origin& origin,
                           const Ciphertexts<S>& inputs, std::span<const Shape> shapes);

/// Takes the last piece of each instruction through the same steps, with no polynomial and with
/// only the keys of this request. Throws what a run would.
template <Scheme S>
void rehearse(const Circuit& circuit, const Context<S>& context, const KeyRequest& request);

}  // namespace zinc::planning
