#include "schemes/rotations.hpp"

#include <cmath>

#include "src/rlwe/arithmetic.hpp"
#include "src/rlwe/key_switching.hpp"
#include "src/rlwe/keygen.hpp"
#include "src/rlwe/route.hpp"

namespace zinc::schemes {

template <Form F>
rlwe::Origin Rotations<F>::origin_of(const Value& a, std::string_view action) const {
  rlwe::Origin origin = rlwe::common_origin(a.header.origin, keys_.origin, action);
  rlwe::check_slots(setting_, action);
  return origin;
}

template <Form F>
std::optional<size_t> Rotations<F>::switches_for(Word g) const {
  if (g == 1) return 0;
  if (keys_.galois.contains(g)) return 1;
  const auto route = rlwe::route_to(keys_, g);
  return route ? std::optional(route->size()) : std::nullopt;
}

template <Form F>
auto Rotations<F>::turned(const Value& a, Word g, const rlwe::Origin& origin) const -> Value {
  Operand<F> x(a, keys_);
  if (keys_.galois.contains(g)) {
    x.turn(g);
  } else if (g != 1) {
    const std::vector<Word> route = rlwe::route_to(keys_, g).value();
    for (const Word step : route) x.turn(step);
  }
  return std::move(x).take(origin);
}

template <Form F>
void Rotations<F>::check_noise(const Value& a, size_t terms, std::string_view action) const {
  rlwe::check_switching_noise(setting_, a.parts.primes(), a.header.scaling.scale, terms, action);
}

template <Form F>
auto Rotations<F>::rotate(const Value& a, int steps) const -> Value {
  const rlwe::Origin origin = origin_of(a, "rotate");
  const Word g = rlwe::rotation_element(setting_.degree(), steps);
  const std::optional<size_t> switches = switches_for(g);
  if (!switches) {
    fail(Error::Kind::missing_key, "cannot rotate by ", steps,
         ": the evaluator has no key for that step, and no ", rlwe::longest_route,
         " of its steps add up to it; generate the evaluation keys with .rotations = {", steps,
         "}");
  }
  check_noise(a, *switches, "rotate");
  return turned(a, g, origin);
}

template <Form F>
auto Rotations<F>::conjugate(const Value& a) const -> Value {
  const std::string_view action =
      setting_.scheme() == SchemeId::ckks ? "conjugate" : "swap the rows";
  const rlwe::Origin origin = origin_of(a, action);
  const Word g = rlwe::conjugation_element(setting_.degree());
  const std::optional<size_t> switches = switches_for(g);
  if (!switches) {
    fail(Error::Kind::missing_key, "cannot ", action,
         ": the evaluator has no key for it; generate ",
         "the evaluation keys with .conjugation = true");
  }
  check_noise(a, *switches, action);
  return turned(a, g, origin);
}

/// Adding the rotation by 1, then 2, 4, ... doubles the slots that each one has summed.
template <Form F>
auto Rotations<F>::sum_slots(const Value& a) const -> Value {
  const size_t n = setting_.degree();
  const bool exact = setting_.scheme() != SchemeId::ckks;
  const auto for_each_element = [&](const auto& body) {
    for (size_t steps = 1; steps < n / 2; steps *= 2) {
      body(rlwe::rotation_element(n, static_cast<std::int64_t>(steps)));
    }
    if (exact) body(rlwe::conjugation_element(n));
  };
  const rlwe::Origin origin = origin_of(a, "sum the slots");
  // Each step doubles the slots over which the noise of all earlier key switches is summed.
  size_t terms = 0;
  for_each_element([&](Word g) {
    const std::optional<size_t> switches = switches_for(g);
    if (!switches) {
      fail(Error::Kind::missing_key,
           "cannot sum the slots: the evaluator lacks keys for it; generate ",
           "the evaluation keys with .sum_slots = true");
    }
    terms = 2 * terms + *switches;
  });
  check_noise(a, terms, "sum the slots");
  // The sum multiplies the noise by N, and no ciphertext but a fresh one has less than the
  // rounding.
  if (exact && rlwe::NoiseModel(setting_.scheme(), setting_.spec()).rounding() +
                       std::log2(static_cast<double>(n)) + rlwe::NoiseModel::tail >
                   rlwe::log2_product(ConstRow(setting_.spec().primes).first(a.parts.primes()))) {
    fail(Error::Kind::no_level_left, "cannot sum the slots: the ", a.parts.ring().bits(),
         " bits of modulus that are left ",
         "have no room for its noise; Parameters::choose() leaves that room");
  }

  Operand<F> linear(a, keys_);
  linear.relinearize();
  Value sum = std::move(linear).take(origin);
  sum.header.mask_seed.reset();
  for_each_element([&](Word g) {
    const Value term = turned(sum, g, origin);
    rlwe::add(sum.parts, sum.parts, term.parts, rlwe::Sign::plus);
    if (!exact) return;
    sum.header.noise =
        rlwe::NoiseEstimator(setting_).sum(sum.header.noise.value(), term.header.noise.value());
  });
  // Only the constant coefficient is left of what was there.
  if (exact) sum.header.noise->bias_norm = sum.header.noise->bias_peak;
  return sum;
}

template class Rotations<Coeff>;
template class Rotations<Ntt>;

}  // namespace zinc::schemes
