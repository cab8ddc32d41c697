#include "src/ring/lift.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "ntt/fail.hpp"

namespace zinc {
namespace ring {

static_assert(max_primes + 4 <= RowSum::max_terms);

Lift::Lift(Primes from, Secrecy secrecy)
    : from_(from), pieces_((from.size() == 1 ? 1 : from.size() + 1) * from[0].length(), secrecy) {}

Row Lift::piece(size_t i) {
  return pieces_.words().subspan(i * from_[0].length(), from_[0].length());
}

ConstRow Lift::piece(size_t i) const {
  return pieces_.words().subspan(i * from_[0].length(), from_[0].length());
}

void Lift::set_piece(size_t i, ConstRow residues, Ratio ratio) {
  const Modulus& q = from_[i].modulus();
  Word divisor = q.multiply(q.reduce(ratio.denominator), product(ratio.primes_below, q));
  for (size_t k = 0; k < from_.size(); ++k) {
    if (k != i) divisor = WordArithmetic::product(q, from_[k].modulus().value(), divisor);
  }
  RowSum sum(from_[i]);
  sum.add(residues, q.multiply(q.reduce(ratio.numerator), q.inverse(divisor)));
  if (from_.size() > 1) return sum.write(piece(i));
  // With one prime the piece is x itself: (x + q/2 mod q) - q/2.
  const Word half = q.value() / 2;
  sum.add_constant(half).write(piece(0));
  for (Word& x : piece(0)) x -= half;
}

void Lift::sum_fractions(int dropped_bits, size_t threads) {
  const size_t count = from_.size();
  if (count == 1) return;
  // Each y_i/q_i is short by less than 2 in its last place, and 128 of them fit a word.
  struct Fraction {
    const Word* y;
    int align;
    Word reciprocal;
  };
  std::array<Fraction, max_primes> fractions;
  for (size_t i = 0; i < count; ++i) {
    const Modulus& q = from_[i].modulus();
    fractions[i] = {piece(i).data(), 64 - q.bits(),
                    WordArithmetic::reciprocal(q, q.bits() + fraction_bits)};
  }
  const Row v = piece(count);
  const size_t share = std::min<size_t>(v.size(), 2048);
  parallel_for(threads, v.size() / share, [&](size_t part, size_t) {
    std::array<Word, 8> sums;
    for (size_t j = part * share; j < (part + 1) * share; j += sums.size()) {
      sums.fill(Word{1} << (fraction_bits - 1));
      for (const auto [y, align, reciprocal] : std::span(fractions).first(count)) {
#pragma GCC unroll 8
        for (size_t k = 0; k < sums.size(); ++k)
          sums[k] += high_word(y[j + k] << align, reciprocal);
      }
      for (size_t k = 0; k < sums.size(); ++k) v[j + k] = sums[k] >> dropped_bits;
    }
  });
}

std::optional<Lift> Lift::of_small(const Poly<Coeff>& a, Ratio ratio, double fraction) {
  Lift lift(basis(a.ring()), secrecy(a));
  lift.set_pieces<Coeff>([&](size_t i) { return a.row(i); }, ratio, threads(a.ring()));
  lift.sum_fractions(0, threads(a.ring()));

  // One prime's piece is x. With more, the fraction of the sum is x/Q + 1/2.
  const bool single = lift.from_.size() == 1;
  const Word kept = single ? ~Word{0} : (Word{1} << fraction_bits) - 1;
  const Word zero = single ? 0 : kept / 2 + 1;
  const auto limit = static_cast<Word>(
      fraction * static_cast<double>(single ? lift.from_[0].modulus().value() : kept + 1));
  Word signs = 0;
  for (const Word word : lift.piece(single ? 0 : lift.from_.size())) {
    const Word x = (word & kept) - zero;
    signs |= (limit - x) | (limit + x);
  }
  std::array too_large{signs >> 63};
  // Decryption must tell whether it failed. docs/security.md says who may learn that.
  declassify(std::span(too_large));
  if (too_large[0] != 0) return std::nullopt;
  if (single) return lift;
  for (Word& sum : lift.piece(lift.from_.size())) sum >>= fraction_bits;
  return lift;
}

Lift::Weights Lift::weights(const Modulus& m, Word weight) const {
  const size_t count = from_.size();
  // Each gets the primes after its own, and then those before it.
  Weights result;
  for (size_t i = count; i-- > 0;) {
    result[i] = weight;
    weight = WordArithmetic::product(m, from_[i].modulus().value(), weight);
  }
  result[count] = m.negate(weight);
  Word before = 1;
  for (size_t i = 0; i < count; ++i) {
    result[i] = m.multiply(before, result[i]);
    before = WordArithmetic::product(m, from_[i].modulus().value(), before);
  }
  return result;
}

void Lift::add_to(RowSum& sum, const Modulus& m, Word weight) const {
  const size_t count = from_.size();
  if (count == 1) {
    sum.add_signed(piece(0), from_[0].modulus().bits() - 1, weight);
    return;
  }
  const Weights all = weights(m, weight);
  for (size_t i = 0; i < count; ++i) sum.add_unsigned(piece(i), from_[i].modulus().bits(), all[i]);
  sum.add_unsigned(piece(count), static_cast<int>(std::bit_width(count)), all[count]);
}

void Lift::write(const ntt::RowArithmetic& target, Row out, Word weight) const {
  RowSum sum(target);
  add_to(sum, target.modulus(), weight);
  sum.write(out);
}

}  // namespace ring

Poly<Coeff> convert_base(const Poly<Coeff>& a, const Ring& to) {
  if (a.ring().degree() != to.degree()) {
    fail(Error::Kind::other_parameters, "cannot convert from degree ", a.ring().degree(),
         " to degree ", to.degree(), ": only the primes may differ");
  }
  const ring::Lift lift = ring::Lift::of(a);
  Poly<Coeff> result = ring::uninitialized<Coeff>(to, ring::secrecy(a));
  ring::for_each_prime(to,
                       [&](size_t i, const ring::PrimeRing& q) { lift.write(q, result.row(i)); });
  return result;
}

}  // namespace zinc
