#include "src/rlwe/encryption.hpp"

#include <bit>

#include "src/random/sampling.hpp"

namespace zinc::rlwe {
namespace {

using ring::PrimeRing;
using ring::RowSum;
using ring::Scratch;

/// The streams of one encryption's seed.
enum StreamId : size_t { first_error, second_error, ternary_mask, uniform_mask, public_words };

/// out = sum + payload + x*y (or - x*y) in form F, for coefficients `sum` and NTT values x and y.
/// Either form needs one transform: of the sum, or of the product. Meanwhile x, from a key, and the
/// row that is written next come into the cache.
template <Form F>
void write_masked(const PrimeRing& prime, Row out, RowSum& sum, const PayloadRow& payload,
                  Sign sign, ConstRow x, ConstRow y, const Word* next) {
  if constexpr (std::same_as<F, Ntt>) {
    payload.write<Ntt>(sum, out, {x.data(), next});
    sign == Sign::plus ? prime.multiply_add(out, x, y, out)
                       : prime.multiply_subtract(out, x, y, out);
  } else {
    prime.multiply(out, x, y);
    prime.inverse(out, out, {next});
    payload.write<Coeff>(sum.add(out, sign == Sign::plus ? 1 : prime.modulus().value() - 1), out);
  }
}

/// The small polynomials of a public-key encryption. They are drawn once, and serve every prime.
///
/// Dividing by the special prime P shrinks the noise from e*u + e0 + e1*s to the rounding. SEAL
/// encrypts modulo Q*P and then divides, which transforms everything twice more. But the remainder
/// modulo P can be had first. With t the error factor, and r_j = pk_j*u/t + e_j mod P, centred,
///
///     (pk_j*u + t*e_j - t*r_j) / P  =  pk_j * (u/P) + (e_j - r_j) * (t/P)
///
/// is an exact division, and modulo each prime of Q its two terms cost no more than before.
class PublicNoise {
 public:
  PublicNoise(const PublicKey& key, const random::Seed& seed)
      : setting_(*key.origin.setting),
        storage_(3 * setting_.degree(), Secrecy::secret),
        rows_(storage_.words(), setting_.degree()),
        bits_(setting_.error_bits()) {
    random::ternary({seed, ternary_mask}, rows_[2]);
    random::gaussian({seed, first_error}, setting_.gaussian(), rows_[0]);
    random::gaussian({seed, second_error}, setting_.gaussian(), rows_[1]);
    if (!setting_.special_primes().empty()) subtract_remainders(key);
  }

  /// out = u/P, in NTT form.
  void write_mask(const PrimeRing& prime, Row out) const {
    RowSum(prime).add_signed(rows_[2], 1, inverse_of_divisor(prime.modulus())).write(out);
    prime.forward(out, out);
  }

  /// Adds (e_j - r_j) * (t/P).
  void add_error(RowSum& sum, const Modulus& q, size_t j) const {
    sum.add_signed(rows_[j], bits_,
                   q.multiply(q.reduce(setting_.error_factor()), inverse_of_divisor(q)));
  }

 private:
  [[nodiscard]] Word inverse_of_divisor(const Modulus& q) const { return q.inverse(divisor_); }

  void subtract_remainders(const PublicKey& key) {
    const PrimeRing& special = setting_.special_primes().front();
    const Modulus& p = special.modulus();
    const Word half = p.value() / 2;
    Buffer buffer(2 * setting_.degree(), Secrecy::secret);
    const Scratch scratch(buffer.words(), setting_.degree());
    const Row u = scratch[0];
    const Row r = scratch[1];

    RowSum(special).add_signed(rows_[2], 1, p.inverse(setting_.error_factor())).write(u);
    special.forward(u, u);
    for (size_t j = 0; j < 2; ++j) {
      const Row e = rows_[j];
      special.multiply(r, key.zero.parts[j].row(setting_.ring().size()), u);
      special.inverse(r, r);
      // (x + P/2 mod P) - P/2 is the centred residue.
      RowSum(special).add(r).add_signed(e, bits_).add_constant(half).write(r);
      for (size_t i = 0; i < e.size(); ++i) e[i] -= r[i] - half;
    }
    divisor_ = p.value();
    bits_ = 64 - std::countl_zero(half + (Word{1} << bits_));
  }

  const Setting& setting_;
  Buffer storage_;
  Scratch rows_;  // e_0 - r_0, e_1 - r_1, u
  int bits_;
  Word divisor_ = 1;
};

}  // namespace

std::array<Word, 2> public_randomness(const random::Seed& seed) {
  std::array<Word, 2> words{};
  random::Stream(seed, public_words).fill(words);
  // This is ChaCha20 output from a stream of its own, which tells nothing of the others.
  declassify(std::span(words));
  return words;
}

template <Form F>
random::Seed encrypt(const SecretKey& key, const Payload* m, const random::Seed& seed,
                     Parts<F>& out) {
  const Setting& setting = *key.origin.setting;
  random::Seed mask_seed;
  random::Stream(seed, uniform_mask).fill(mask_seed.words);
  // The mask is published as c1. Its seed is ChaCha20 output, which tells nothing of the error's.
  declassify(std::span(mask_seed.words));

  Buffer error(setting.degree(), Secrecy::secret);
  random::gaussian({seed, first_error}, setting.gaussian(), error.words());

  ring::for_each_prime(out.ring(), [&](size_t i, const PrimeRing& prime) {
    const Modulus& q = prime.modulus();
    const Row a = out[1].row(i);
    random::uniform({mask_seed, i}, q, a);
    RowSum sum(prime);
    sum.add_signed(error.words(), setting.error_bits(), q.reduce(setting.error_factor()));
    write_masked<F>(prime, out[0].row(i), sum, {m, i, prime}, Sign::minus, key.s.row(i), a,
                    ring::row_after(out[0], i));
    if constexpr (std::same_as<F, Coeff>) prime.inverse(a, a);
  });
  return mask_seed;
}

template <Form F>
void encrypt(const PublicKey& key, const Payload* m, const random::Seed& seed, Parts<F>& out) {
  const PublicNoise noise(key, seed);
  const ring::Basis primes = ring::basis(out.ring());
  // One prime is finished before the next begins, while its tables and rows are in cache.
  ring::for_each_with_scratch(
      out.ring(), primes.size(), 1, Secrecy::secret, [&](size_t i, Scratch scratch) {
        const PrimeRing& prime = primes[i];
        noise.write_mask(prime, scratch[0]);
        for (size_t j = 0; j < 2; ++j) {
          RowSum sum(prime);
          noise.add_error(sum, prime.modulus(), j);
          write_masked<F>(prime, out[j].row(i), sum, {j == 0 ? m : nullptr, i, prime}, Sign::plus,
                          key.zero.parts[j].row(i), scratch[0],
                          j == 0 ? out[1].row(i).data() : ring::row_after(out[0], i));
        }
      });
}

template <Form F>
Poly<F> expand_mask(const random::Seed& mask_seed, const Ring& ring) {
  Poly<F> a = ring::uninitialized<F>(ring);
  ring::for_each_prime(ring, [&](size_t i, const PrimeRing& prime) {
    random::uniform({mask_seed, i}, prime.modulus(), a.row(i));
    if constexpr (std::same_as<F, Coeff>) prime.inverse(a.row(i), a.row(i));
  });
  return a;
}

template <Form F>
Poly<Coeff> phase(const SecretKey& key, const Ciphertext<F>& ciphertext) {
  common_origin(key.origin, ciphertext.header.origin, "decrypt");
  const Parts<F>& parts = ciphertext.parts;
  const ring::Basis primes = ring::basis(parts.ring());
  Poly<Coeff> result = ring::uninitialized<Coeff>(parts.ring(), Secrecy::secret);
  ring::for_each_with_scratch(
      parts.ring(), primes.size(), 1, Secrecy::open, [&](size_t i, Scratch scratch) {
        const PrimeRing& prime = primes[i];
        const Row x = result.row(i);
        // Horner's rule, on NTT values. In coefficient form c0 joins after the transform back.
        ConstRow high = ring::values<F>(prime, parts[parts.size() - 1].row(i), x);
        if (parts.size() == 3) {
          prime.multiply_add(x, high, key.s.row(i),
                             ring::values<F>(prime, parts[1].row(i), scratch[0]));
          high = x;
        }
        if constexpr (std::same_as<F, Ntt>) {
          prime.multiply_add(x, high, key.s.row(i), parts[0].row(i));
          prime.inverse(x, x);
        } else {
          prime.multiply(x, high, key.s.row(i));
          prime.inverse(x, x);
          prime.add(x, x, parts[0].row(i));
        }
      });
  return result;
}

#define ZINC_INSTANTIATE(F)                                                                        \
  template random::Seed encrypt(const SecretKey&, const Payload*, const random::Seed&, Parts<F>&); \
  template void encrypt(const PublicKey&, const Payload*, const random::Seed&, Parts<F>&);         \
  template Poly<F> expand_mask(const random::Seed&, const Ring&);                                  \
  template Poly<Coeff> phase(const SecretKey&, const Ciphertext<F>&);
ZINC_INSTANTIATE(Coeff)
ZINC_INSTANTIATE(Ntt)

}  // namespace zinc::rlwe
