// A reply does without the low bits that its error covers.
//
// Let t be the error factor, and q the first prime. Less a small multiple of t, each coefficient of
// a part becomes t * 2^bits * v modulo q, and v is all that is stored of that row.
#pragma once

#include "src/rlwe/encryption/parts.hpp"

namespace zinc::planning {

/// A stored value takes two bits or more.
inline int most_low_bits(Word q) { return std::max(Modulus(q).bits() - 3, 0); }
/// Each v is below this.
inline Word high_bits_limit(Word q, int bits) { return ((q - 1) >> bits) + 1; }

/// It changes each coefficient by t * 2^(bits - 1) at most, and as often up as down.
template <zinc::Form F>
void round_low_bits(Poly<F>& part, int bits, Word t);

/// The v of a part that has been rounded.
template <zinc::Form F>
Buffer high_bits(const Poly<F>& part, int bits, Word t);
/// Writes its first row from those.
template <zinc::Form F>
void set_high_bits(Poly<F>& part, ConstRow values, int bits, Word t);

}  // namespace zinc::planning
