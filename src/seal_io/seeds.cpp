#include "src/seal_io/seeds.hpp"

#include "src/random/sampling.hpp"
#include "src/seal_io/hashes.hpp"

namespace zinc::seal_io {
namespace {

/// Blocks of 4096 bytes. Block n is a hash of the seed and n.
class SealStream {
 public:
  explicit SealStream(const SealSeed& seed) : seed_(seed) {}

  Word next() {
    if (used_ == block_.size()) refill();
    return block_[used_++];
  }

 private:
  void refill() {
    if (seed_.generator == SealSeed::Generator::blake2xb) {
      random::blake2xb(std::as_bytes(std::span(seed_.words)),
                       std::as_bytes(std::span(&counter_, 1)),
                       std::as_writable_bytes(std::span(block_)));
    } else {
      std::array<Word, 9> message{};
      std::ranges::copy(seed_.words, message.begin());
      message.back() = counter_;
      shake256(message, block_);
    }
    ++counter_;
    used_ = 0;
  }

  SealSeed seed_;
  Word counter_ = 0;
  std::array<Word, 512> block_{};
  size_t used_ = block_.size();
};

}  // namespace

template <Form F>
void expand(const SealSeed& seed, Poly<F>& a) {
  // All words are drawn first. Then each that would bias its residue is replaced, in order.
  SealStream stream(seed);
  for (Word& word : Access::state(a).words()) word = stream.next();
  for (size_t i = 0; i < a.ring().size(); ++i) {
    const Modulus& q = a.ring().modulus(i);
    const Word limit = UINT64_MAX - q.reduce(UINT64_MAX) - 1;
    for (Word& word : a.row(i)) {
      while (word >= limit) word = stream.next();
      word = q.reduce(word);
    }
  }
}

template <Form F>
Poly<F> remasked(const rlwe::Parts<F>& parts, const rlwe::SecretKey& key, const SealSeed& seed,
                 const random::Seed& error_seed) {
  const rlwe::Context& context = *key.origin.context;
  Buffer error(context.degree(), Secrecy::secret);
  random::gaussian({error_seed, 0}, context.gaussian(), error.words());
  Poly<F> result = ring::uninitialized<F>(parts.ring());
  expand(seed, result);

  const ring::Basis primes = ring::basis(parts.ring());
  ring::for_each_with_scratch(
      parts.ring(), primes.size(), 1, Secrecy::secret, [&](size_t i, ring::Scratch scratch) {
        const ring::PrimeRing& prime = primes[i];
        const Row row = result.row(i);
        const Row e = scratch[0];
        ring::RowSum(prime)
            .add_signed(error.words(), context.error_bits(),
                        prime.modulus().reduce(context.error_factor()))
            .write(e);
        prime.forward(e, e);
        prime.subtract(row, parts[1].row(i), row);
        prime.multiply_add(row, ring::values<F>(prime, row, row), key.s.row(i), e);
        if constexpr (std::same_as<F, Coeff>) prime.inverse(row, row);
        prime.add(row, row, parts[0].row(i));
      });
  return result;
}

template void expand(const SealSeed&, Poly<Coeff>&);
template void expand(const SealSeed&, Poly<Ntt>&);
template Poly<Coeff> remasked(const rlwe::Parts<Coeff>&, const rlwe::SecretKey&, const SealSeed&,
                              const random::Seed&);
template Poly<Ntt> remasked(const rlwe::Parts<Ntt>&, const rlwe::SecretKey&, const SealSeed&,
                            const random::Seed&);

}  // namespace zinc::seal_io
