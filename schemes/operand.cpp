#include "schemes/operand.hpp"

#include "schemes/dry_run.hpp"
#include "src/rlwe/encryption/arithmetic.hpp"
#include "src/rlwe/switching/key_switching.hpp"

namespace zinc::schemes {

using rlwe::Header;
using rlwe::Parts;
using rlwe::Scaling;

template <Form F>
void Operand<F>::multiply(std::int64_t factor, Scaling scaling) {
  const Value& old = **this;
  own_ = computed(Rulebook::multiple(old.header, factor, scaling), old, [&] {
    Parts<F> parts(old.parts.ring(), old.parts.size());
    rlwe::multiply(parts, old.parts, rlwe::residues_of(factor, parts.ring()));
    return parts;
  });
}

template <Form F>
void Operand<F>::multiply(const rlwe::Residues& factor, size_t keep, double scale) {
  const Value& old = **this;
  own_ = computed(Rulebook::at_scale(Rulebook::truncated(old.header, keep), scale), old, [&] {
    Parts<F> parts(old.parts.ring().prefix(keep), old.parts.size());
    rlwe::multiply(parts, old.parts, factor);
    return parts;
  });
}

template <Form F>
void Operand<F>::divide(size_t keep, Scaling scaling) {
  const Value& old = **this;
  const Parts<F>& parts = old.parts;
  const rlwe::SwitchingKey& key = keys_.relinearization;
  if (old.header.parts == 3 && key.serves(primes())) {
    check_can_relinearize();
    Header result = rulebook().relinearized(old.header, key.hash());
    if (keep < primes()) result = rulebook().divided(result, keep, scaling);
    own_ = computed(std::move(result), old, [&] {
      return rlwe::switch_key<F>(context(), parts[2], {&key, &parts[0], &parts[1]}, keep);
    });
  } else if (keep < primes()) {
    own_ = computed(rulebook().divided(old.header, keep, scaling), old,
                    [&] { return rlwe::divide(parts, keep, context().error_factor()); });
  }
}

template <Form F>
void Operand<F>::check_can_relinearize() const {
  if (keys_.relinearization.empty()) {
    fail(Error::Kind::missing_key,
         "cannot relinearize a product of ciphertexts: the evaluator has ",
         "no relinearization key; give it the keys from generate_evaluation_keys()");
  }
  keys_.relinearization.check_serves(primes());
  rlwe::check_switching_noise(context(), primes(), scaling().scale, 1, "relinearize");
}

template <Form F>
void Operand<F>::relinearize() {
  if (header().parts == 2) return;
  check_can_relinearize();
  divide(primes(), scaling());
}

/// The parts under X -> X^g decrypt under s(X^g); the switch brings them back to s.
template <Form F>
void Operand<F>::rotate(Word g) {
  relinearize();
  const Value& old = **this;
  const rlwe::SwitchingKey& key = keys_.galois.at(g);
  key.check_serves(primes());
  own_ = computed(rulebook().rotated(old.header, g, key.hash()), old, [&] {
    // Rotating two parts is less work than rotating all digits, and gives the same integers.
    const Poly<F> c0 = automorphism(old.parts[0], g);
    return rlwe::switch_key<F>(context(), automorphism(old.parts[1], g), {&key, &c0}, primes());
  });
}

template <Form F>
auto Operand<F>::rotated(std::span<const Word> elements) const -> std::vector<Value> {
  const Value& old = **this;
  std::vector<Value> results;
  for (const Word g : elements) {
    const rlwe::SwitchingKey& key = keys_.galois.at(g);
    key.check_serves(primes());
    results.push_back({rulebook().rotated(old.header, g, key.hash())});
  }
  if (!old.has_parts()) return results;
  std::vector<rlwe::Switch<F>> switches;
  for (const Word g : elements)
    switches.push_back({&keys_.galois.at(g), &old.parts[0], nullptr, g});
  rlwe::switch_keys(context(), old.parts[1], std::span(switches), primes());
  for (size_t k = 0; k < results.size(); ++k) results[k].parts = std::move(switches[k].result);
  return results;
}

template class Operand<Coeff>;
template class Operand<Ntt>;

}  // namespace zinc::schemes
