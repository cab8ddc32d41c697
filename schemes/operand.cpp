#include "schemes/operand.hpp"

#include "src/rlwe/arithmetic.hpp"
#include "src/rlwe/key_switching.hpp"

namespace zinc::schemes {

using rlwe::NoiseEstimate;
using rlwe::NoiseEstimator;
using rlwe::Parts;
using rlwe::Scaling;

template <Form F>
template <class NewNoise>
void Operand<F>::replace(Parts<F> parts, Scaling scaling, const NewNoise& new_noise) {
  const rlwe::Header& old = (**this).header;
  rlwe::Header header{
      .origin = old.origin, .scaling = scaling, .spent = old.spent, .is_faint = old.is_faint};
  if (old.noise) header.noise = new_noise(NoiseEstimator(setting()), *old.noise);
  own_ = Value{std::move(header), std::move(parts)};
}

template <Form F>
void Operand<F>::multiply(std::int64_t factor, Scaling scaling) {
  const Parts<F>& old = (**this).parts;
  Parts<F> parts(old.ring(), old.size());
  rlwe::multiply(parts, old, rlwe::residues_of(factor, old.ring()));
  replace(std::move(parts), scaling, [&](const NoiseEstimator&, const NoiseEstimate& noise) {
    return NoiseEstimator::times(noise, factor);
  });
}

template <Form F>
void Operand<F>::multiply(const rlwe::Residues& factor, size_t keep, Scaling scaling) {
  const Value& old = **this;
  Parts<F> parts(old.parts.ring().prefix(keep), old.parts.size());
  rlwe::multiply(parts, old.parts, factor);
  replace(std::move(parts), scaling,
          [](const NoiseEstimator&, const NoiseEstimate& noise) { return noise; });
}

template <Form F>
void Operand<F>::divide(size_t keep, Scaling scaling) {
  if (!keys_.relinearization.empty()) relinearize();
  const Parts<F>& old = (**this).parts;
  replace(rlwe::divide(old, keep, setting().error_factor()), scaling,
          [&](const NoiseEstimator& estimator, const NoiseEstimate& noise) {
            return estimator.divided(noise, old.size(), old.primes(), keep);
          });
}

template <Form F>
void Operand<F>::relinearize() {
  const Parts<F>& old = (**this).parts;
  if (old.size() == 2) return;
  if (keys_.relinearization.empty()) {
    fail(Error::Kind::missing_key,
         "cannot relinearize a product of ciphertexts: the evaluator has ",
         "no relinearization key; give it the keys from generate_evaluation_keys()");
  }
  rlwe::check_switching_noise(setting(), primes(), scaling().scale, 1, "relinearize");
  replace(rlwe::switch_key(setting(), keys_.relinearization, old[2], old[0], &old[1]), scaling(),
          [&](const NoiseEstimator& estimator, const NoiseEstimate& noise) {
            return estimator.switched(noise, rlwe::name_of(keys_.relinearization), primes());
          });
}

/// The parts under X -> X^g decrypt under s(X^g); the switch brings them back to s.
template <Form F>
void Operand<F>::turn(Word g) {
  relinearize();
  const Parts<F>& old = (**this).parts;
  replace(rlwe::switch_key<F>(setting(), keys_.galois.at(g), automorphism(old[1], g),
                              automorphism(old[0], g), nullptr),
          scaling(), [&](const NoiseEstimator& estimator, const NoiseEstimate& noise) {
            return estimator.switched(estimator.turned(noise, g), rlwe::name_of(keys_.galois.at(g)),
                                      primes());
          });
}

template class Operand<Coeff>;
template class Operand<Ntt>;

}  // namespace zinc::schemes
