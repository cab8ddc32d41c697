#include "schemes/rulebook.hpp"

namespace zinc::schemes {
namespace {

using rlwe::Header;
using rlwe::NoiseEstimator;
using rlwe::Scaling;

/// What a step starts from. Each rule gives it a noise estimate, if its operand has one.
Header next(const Header& a) {
  return {.origin = a.origin,
          .primes = a.primes,
          .parts = a.parts,
          .scaling = a.scaling,
          .spent = a.spent,
          .has_underflowed = a.has_underflowed,
          .is_real = a.is_real};
}

}  // namespace

Header Rulebook::public_encryption(const rlwe::Origin& origin, size_t primes, Scaling scaling,
                                   MaskHash mask) const {
  Header result{.origin = origin, .primes = primes, .scaling = scaling, .is_real = true};
  if (context_.estimates_noise()) result.noise = estimator().public_encryption(mask);
  return result;
}

Header Rulebook::secret_encryption(const rlwe::Origin& origin, size_t primes, Scaling scaling,
                                   MaskHash mask, const random::Seed& mask_seed) const {
  Header result{.origin = origin,
                .primes = primes,
                .scaling = scaling,
                .mask_seed = mask_seed,
                .is_real = true};
  if (context_.estimates_noise()) result.noise = estimator().secret_encryption(mask);
  return result;
}

Header Rulebook::holding(Header zero, const rlwe::Encoded& message, Rounding rounding) const {
  put(message, rounding, zero);
  return zero;
}

void Rulebook::put(const rlwe::Encoded& message, Rounding rounding, Header& zero) const {
  zero.primes = message.primes;
  zero.scaling = message.scaling;
  zero.is_real = zero.is_real && message.is_real;
  // The estimate of an encryption allows for a dithered message.
  if (rounding != Rounding::dithered) zero = sum(std::move(zero), message);
}

Header Rulebook::with_errors(const Header& a, MaskHash errors) const {
  Header result = next(a);
  if (a.noise) result.noise = estimator().with_errors(*a.noise, errors);
  return result;
}

Header Rulebook::sum(const Header& a, const Header& b, rlwe::Sign sign) const {
  Header result = next(a);
  result.parts = std::max(a.parts, b.parts);
  result.spent = std::max(a.spent, b.spent);
  result.has_underflowed = a.has_underflowed && b.has_underflowed;
  result.is_real = a.is_real && b.is_real;
  if (a.noise) result.noise = estimator().sum(*a.noise, b.noise.value(), sign);
  return result;
}

Header Rulebook::sum(Header a, const rlwe::Encoded& addend) const {
  a.has_underflowed = a.is_bootstrapped = false;
  a.is_real = a.is_real && addend.is_real;
  if (a.noise) a.noise = estimator().with_addend(*a.noise, addend);
  return a;
}

Header Rulebook::multiple(const Header& a, std::int64_t factor, Scaling scaling) {
  Header result = next(a);
  result.scaling = scaling;
  if (a.noise) result.noise = NoiseEstimator::times(*a.noise, factor);
  return result;
}

Header Rulebook::zero(const Header& a) {
  Header result = multiple(a, 0, a.scaling);
  result.has_underflowed = false;
  return result;
}

Scaling Rulebook::product(Scaling a, Scaling b) const {
  if (b.correction == 1) return {a.scale * b.scale, a.correction};
  const Modulus t(context_.spec().plain_modulus);
  return {a.scale * b.scale, t.multiply(a.correction, b.correction)};
}

Scaling Rulebook::quotient(Scaling a, Scaling b) const {
  if (b.correction == 1) return {a.scale / b.scale, a.correction};
  const Modulus t(context_.spec().plain_modulus);
  return {a.scale / b.scale, t.multiply(a.correction, t.inverse(b.correction))};
}

Header Rulebook::product(const Header& a, const Header& b) const {
  Header result = next(a);
  result.parts = 3;
  result.scaling = product(a.scaling, b.scaling);
  result.spent = std::max(a.levels_spent(), b.levels_spent()) + 1;
  result.has_underflowed = a.has_underflowed || b.has_underflowed;
  result.is_real = a.is_real && b.is_real;
  if (a.noise) result.noise = estimator().tensor(*a.noise, b.noise.value());
  return result;
}

Header Rulebook::product(const Header& a, const Multiplier& b) const {
  Header result = next(a);
  result.scaling = product(a.scaling, b.scaling);
  result.spent = a.levels_spent() + 1;
  result.has_underflowed = a.has_underflowed || b.has_underflowed;
  result.is_real = a.is_real && b.is_real;
  if (!a.noise) return result;
  const ConstRow given = b.coefficients.words();
  if (given.empty()) {
    result.noise = NoiseEstimator::times(*a.noise, b.constant);
  } else if (given.size() == context_.degree()) {
    result.noise = estimator().times(*a.noise, given);
  } else {
    std::vector<Word> all(context_.degree());
    const size_t stride = all.size() / given.size();
    for (size_t k = 0; k < given.size(); ++k) all[k * stride] = given[k];
    result.noise = estimator().times(*a.noise, all);
  }
  return result;
}

Header Rulebook::as_planned(Header a, size_t spent, Scaling scaling) {
  a.spent = spent;
  a.scaling = scaling;
  return a;
}

Header Rulebook::in_plan(Header a, Scaling scaling) {
  a.noise.reset();
  return as_planned(std::move(a), 0, scaling);
}

Header Rulebook::switched(const Header& a, MaskHash key) const {
  Header result = next(a);
  if (a.noise) result.noise = estimator().switched(*a.noise, key, a.primes);
  return result;
}

Header Rulebook::relinearized(const Header& a, MaskHash key) const {
  Header result = switched(a, key);
  result.parts = 2;
  return result;
}

Header Rulebook::rotated(const Header& a, Word g, MaskHash key) const {
  Header result = next(a);
  if (!a.noise) return result;
  const NoiseEstimator noise = estimator();
  result.noise = noise.switched(noise.rotated(*a.noise, g), key, a.primes);
  return result;
}

/// It rounds less than a whole rotation does, so its noise must not get the same hash.
Header Rulebook::rotated_extended(const Header& a, Word g, MaskHash key) const {
  return rotated(a, g, key.after(1));
}

/// The division by P rounds. It adds no more than a key switch, which stands in for it.
Header Rulebook::mod_down(const Header& a) const { return switched(a, MaskHash(1)); }

Header Rulebook::rekeyed(const Header& a, const std::optional<KeyId>& owner, MaskHash key) const {
  Header result = switched(a, key);
  result.origin.key = owner;
  result.is_bootstrapped = a.is_bootstrapped;
  return result;
}

/// Only the constant coefficient is left of what was there.
Header Rulebook::summed_over_slots(Header a) {
  if (a.noise) a.noise->bias_norm = a.noise->bias_peak;
  return a;
}

Header Rulebook::divided(const Header& a, size_t keep, Scaling scaling) const {
  Header result = next(a);
  result.primes = keep;
  result.scaling = scaling;
  if (a.noise) result.noise = estimator().divided(*a.noise, a.parts, a.primes, keep);
  return result;
}

Header Rulebook::truncated(const Header& a, size_t keep) {
  Header result = next(a);
  result.primes = keep;
  result.noise = a.noise;
  // Without its last primes it rounds otherwise, so its mask is another.
  if (keep < a.primes && a.noise && !a.noise->is_unmasked())
    result.noise->mask = a.noise->mask.after(keep << 8);
  return result;
}

Header Rulebook::at_scale(const Header& a, double scale) {
  Header result = next(a);
  result.scaling.scale = scale;
  return result;
}

Header Rulebook::moved(const Header& a, const rlwe::Origin& origin, size_t primes) {
  return {.origin = origin, .primes = primes, .parts = a.parts, .scaling = a.scaling};
}

Header Rulebook::bootstrapped(const Header& a, const rlwe::Origin& origin) {
  return {.origin = origin,
          .primes = origin.context->ring().size(),
          .scaling = {origin.context->spec().scale},
          .has_underflowed = a.has_underflowed,
          .is_real = a.is_real,
          .is_bootstrapped = true};
}

Header Rulebook::owned_by(Header a, const rlwe::Origin& origin) {
  a.origin = origin;
  return a;
}

}  // namespace zinc::schemes
