#include "src/program/run/low_bits.hpp"

namespace zinc::planning {
namespace {

/// The coefficients of the first row, over t.
template <zinc::Form F>
Buffer first_row_of(const Poly<F>& part, Word t) {
  const ring::PrimeRing& prime = ring::basis(part.ring())[0];
  Buffer values(prime.length());
  prime.scale(values.words(), part.row(0), prime.modulus().inverse(prime.modulus().reduce(t)));
  if constexpr (std::same_as<F, Ntt>) prime.inverse(values.words(), values.words());
  return values;
}

}  // namespace

template <zinc::Form F>
void round_low_bits(Poly<F>& part, int bits, Word t) {
  if (bits == 0) return;
  const Word q = part.ring().modulus(0).value();
  const Word step = Word{1} << bits;
  Buffer changes = first_row_of(part, t);
  for (Word& x : changes.words()) {
    const Word down = x & (step - 1);
    // After the last multiple comes q, which is 0. A tie goes to the even one.
    const Word up = std::min(step - down, q - x);
    x = 2 * down + (x >> bits & 1) <= 2 * up ? 0 - down : up;
  }
  ring::for_each_with_scratch(part.ring(), part.ring().size(), 1, Secrecy::open,
                              [&](size_t i, ring::Scratch scratch) {
                                const ring::PrimeRing& prime = ring::basis(part.ring())[i];
                                ring::RowSum change(prime);
                                change.add_signed(changes.words(), bits, prime.modulus().reduce(t));
                                if constexpr (std::same_as<F, Ntt>) {
                                  prime.forward(scratch[0], change);
                                } else {
                                  change.write(scratch[0]);
                                }
                                prime.add(part.row(i), part.row(i), scratch[0]);
                              });
}

template <zinc::Form F>
Buffer high_bits(const Poly<F>& part, int bits, Word t) {
  Buffer values = first_row_of(part, t);
  for (Word& x : values.words()) x >>= bits;
  return values;
}

template <zinc::Form F>
void set_high_bits(Poly<F>& part, ConstRow values, int bits, Word t) {
  const ring::PrimeRing& prime = ring::basis(part.ring())[0];
  const Modulus& q = prime.modulus();
  prime.scale(part.row(0), values, q.multiply(q.reduce(t), Word{1} << bits));
  if constexpr (std::same_as<F, Ntt>) prime.forward(part.row(0), part.row(0));
}

#define ZINC_INSTANTIATE(F)                             \
  template void round_low_bits(Poly<F>&, int, Word);    \
  template Buffer high_bits(const Poly<F>&, int, Word); \
  template void set_high_bits(Poly<F>&, ConstRow, int, Word);
ZINC_INSTANTIATE(Coeff)
ZINC_INSTANTIATE(Ntt)

}  // namespace zinc::planning
