// Adding to a ciphertext its own rotations, round after round, as a total over the slots does.
//
// A rotation takes the digits of c1, and only permutes c0. So c0 stays modulo Q*P, times P, and is
// divided once at the end. The rotations of one round share their digits and the division of c1.
#pragma once

#include "src/rlwe/encryption/ciphertext.hpp"
#include "src/rlwe/keys/keys.hpp"

namespace zinc::rlwe {

/// For each round in turn, x + the images of x under X -> X^g for each of its elements. Each has a
/// key that serves x's primes. There are fewer roundings than in as many rotations by themselves.
Parts<Ntt> with_rotations_added(const EvaluationKeys& keys, const Parts<Ntt>& x,
                                std::span<const std::vector<Word>> rounds);

}  // namespace zinc::rlwe
