#include "schemes/circuit.hpp"

#include <cmath>

#include "src/rlwe/key_switching.hpp"
#include "src/rlwe/keygen.hpp"
#include "src/rlwe/noise.hpp"
#include "src/rlwe/slots.hpp"

namespace zinc::schemes {

using rlwe::Header;
using rlwe::Parts;
using rlwe::Sign;

template <Scheme S>
Header Circuit<S>::header_of(const Value& a, std::string_view action) const {
  return {rlwe::common_origin(a.header.origin, keys_.origin, action), a.header.scaling,
          a.header.spent};
}

template <Scheme S>
rlwe::Origin Circuit<S>::origin_of(const Value& a, const Value& b, std::string_view action) const {
  return rlwe::common_origin(header_of(a, action).origin, b.header.origin, action);
}

template <Scheme S>
void Circuit<S>::check_level(const Value& a, size_t spent, std::string_view action) const {
  // The ciphertext may come from an equal context that allows another depth.
  const size_t depth = std::min(rules_.depth(), a.setting().depth());
  if (std::max(spent, rules_.levels_spent(a.parts.primes())) < depth) return;
  fail(Error::Kind::no_level_left, "cannot ", action,
       ": no level is left (the parameters have depth ", depth,
       "); choose parameters with a larger depth");
}

template <Scheme S>
const rlwe::SwitchingKey& Circuit<S>::relinearization_key() const {
  if (keys_.relinearization.empty()) {
    fail(Error::Kind::missing_key,
         "cannot relinearize a product of ciphertexts: the evaluator has ",
         "no relinearization key; give it the keys from generate_evaluation_keys()");
  }
  return keys_.relinearization;
}

template <Scheme S>
void Circuit<S>::make_linear(Operand<F>& x) const {
  if (x->parts.size() == 3) x.replace(relinearize(*x).parts, x.scaling());
}

template <Scheme S>
void Circuit<S>::make_rescaled(Operand<F>& x) const {
  if (!x->awaits_rescaling()) return;
  Value rescaled = rules_.rescale(*x);
  x.replace(std::move(rescaled.parts), rescaled.header.scaling);
}

template <Scheme S>
void Circuit<S>::add(const Value& a, const Value& b, Sign sign, Ciphertext<S>& out) const {
  const rlwe::Origin origin = origin_of(a, b, sign == Sign::plus ? "add" : "subtract");
  Operand<F> x(a);
  Operand<F> y(b);
  rules_.align(x, y);
  rlwe::overwrite(out, x->parts.ring(), std::max(x->parts.size(), y->parts.size()),
                  [&](Parts<F>& sum) {
                    rlwe::add(sum, x->parts, y->parts, sign);
                    return Header{origin, x.scaling(), std::max(a.header.spent, b.header.spent)};
                  });
}

template <Scheme S>
void Circuit<S>::add(const Value& a, const Message<S>& b, Sign sign, Ciphertext<S>& out) const {
  Header header = header_of(a, sign == Sign::plus ? "add" : "subtract");
  header.mask_seed = a.header.mask_seed;
  const rlwe::Payload payload = rules_.addend(b, a.parts.primes(), a.header.scaling);
  rlwe::overwrite(out, a.parts.ring(), a.parts.size(), [&](Parts<F>& sum) {
    rlwe::add_payload(sum[0], a.parts[0], payload, sign);
    for (size_t j = 1; j < sum.size() && &sum != &a.parts; ++j) {
      std::ranges::copy(Access::state(a.parts[j]).words(), Access::state(sum[j]).words().begin());
    }
    return header;
  });
}

template <Scheme S>
void Circuit<S>::negate(const Value& a, Ciphertext<S>& out) const {
  const Header header = header_of(a, "negate");
  rlwe::overwrite(out, a.parts.ring(), a.parts.size(), [&](Parts<F>& negative) {
    rlwe::multiply(negative, a.parts, rlwe::residues_of(-1, a.parts.ring()));
    return header;
  });
}

template <Scheme S>
auto Circuit<S>::tensor(const Value& a, const Value& b) const -> Value {
  const rlwe::Origin origin = origin_of(a, b, "multiply");
  check_level(a, a.spent(), "multiply");
  check_level(b, b.spent(), "multiply");
  Operand<F> x(a);
  Operand<F> y(b);
  make_linear(x);
  make_linear(y);
  make_rescaled(x);
  make_rescaled(y);
  if (x.primes() != y.primes()) rules_.align(x, y);
  const size_t spent = std::max(x->spent(), y->spent());
  check_level(*x, spent, "multiply");
  const rlwe::Scaling scaling = rules_.product(x.scaling(), y.scaling(), x.primes());
  return {{origin, scaling, spent + 1}, rules_.tensor(x->parts, y->parts)};
}

template <Scheme S>
auto Circuit<S>::relinearize(const Value& a) const -> Value {
  const Header header = header_of(a, "relinearize");
  if (a.parts.size() == 2) return {header, a.parts};
  return {header,
          rlwe::switch_key(rules_, relinearization_key(), a.parts[2], a.parts[0], &a.parts[1])};
}

template <Scheme S>
auto Circuit<S>::rescale(const Value& a) const -> Value {
  const rlwe::Origin origin = header_of(a, "rescale").origin;
  if (!std::same_as<S, Bfv>) check_level(a, 0, "rescale");
  Value result = rules_.rescale(a);
  result.header.origin = origin;
  return result;
}

template <Scheme S>
auto Circuit<S>::multiply(const Value& a, const Value& b) const -> Value {
  return rules_.rescale(relinearize(tensor(a, b)));
}

template <Scheme S>
auto Circuit<S>::multiply(const Value& a, const Message<S>& b) const -> Value {
  const rlwe::Origin origin = header_of(a, "multiply").origin;
  check_level(a, a.spent(), "multiply");
  Operand<F> x(a);
  make_rescaled(x);
  const rlwe::Payload payload = rules_.multiplier(b, x.primes(), x.scaling());
  const rlwe::Scaling scaling = rules_.product(x.scaling(), payload.scaling, x.primes());
  return rules_.rescale({{origin, scaling, a.spent() + 1}, rlwe::multiply(x->parts, payload)});
}

template <Scheme S>
auto Circuit<S>::drop_level(const Value& a) const -> Value {
  static_cast<void>(header_of(a, "drop a level"));
  check_level(a, a.spent(), "drop a level");
  // Multiplying by 1 gives the scaling that every other ciphertext of the next level has.
  Value result = multiply(a, Message<S>(1));
  if constexpr (std::same_as<S, Bfv>) return rules_.shrink(std::move(result));
  return result;
}

/// The parts under X -> X^g decrypt under s(X^g); the switch brings them back to s.
template <Scheme S>
auto Circuit<S>::apply(const Parts<F>& a, Word g) const -> Parts<F> {
  return rlwe::switch_key<F>(rules_, keys_.galois.at(g), automorphism(a[1], g),
                             automorphism(a[0], g), nullptr);
}

template <Scheme S>
auto Circuit<S>::apply(const Value& a, Word g, Header header) const -> Value {
  Operand<F> x(a);
  make_linear(x);
  return {std::move(header), apply(x->parts, g)};
}

template <Scheme S>
auto Circuit<S>::rotate(const Value& a, int steps) const -> Value {
  const Header header = header_of(a, "rotate");
  rlwe::check_slots(rules_, "rotate");
  const Word g = rlwe::rotation_element(rules_.degree(), steps);
  if (g == 1) return {header, a.parts};
  if (!keys_.galois.contains(g)) {
    fail(Error::Kind::missing_key, "cannot rotate by ", steps,
         ": the evaluator has no key for that ",
         "step; generate the evaluation keys with .rotations = {", steps, "}");
  }
  return apply(a, g, header);
}

template <Scheme S>
auto Circuit<S>::conjugate(const Value& a) const -> Value {
  constexpr std::string_view action = IntegerScheme<S> ? "swap the rows" : "conjugate";
  const Header header = header_of(a, action);
  rlwe::check_slots(rules_, action);
  const Word g = rlwe::conjugation_element(rules_.degree());
  if (!keys_.galois.contains(g)) {
    fail(Error::Kind::missing_key, "cannot ", action,
         ": the evaluator has no key for it; generate ",
         "the evaluation keys with .conjugation = true");
  }
  return apply(a, g, header);
}

/// Adding the rotation by 1, then 2, 4, ... doubles the slots that each one has summed.
template <Scheme S>
auto Circuit<S>::sum_slots(const Value& a) const -> Value {
  const size_t n = rules_.degree();
  const auto for_each_element = [&](const auto& body) {
    for (size_t steps = 1; steps < n / 2; steps *= 2) {
      body(rlwe::rotation_element(n, static_cast<std::int64_t>(steps)));
    }
    if (IntegerScheme<S>) body(rlwe::conjugation_element(n));
  };
  static_cast<void>(header_of(a, "sum the slots"));
  rlwe::check_slots(rules_, "sum the slots");
  for_each_element([&](Word g) {
    if (keys_.galois.contains(g)) return;
    fail(Error::Kind::missing_key,
         "cannot sum the slots: the evaluator lacks keys for it; generate ",
         "the evaluation keys with .sum_slots = true");
  });
  // The sum multiplies the noise by N, and no ciphertext but a fresh one has less than the
  // rounding.
  if (IntegerScheme<S> &&
      rlwe::NoiseModel(S::id, rules_.spec()).rounding() + std::log2(static_cast<double>(n)) +
              rlwe::NoiseModel::tail >
          rlwe::log2_product(ConstRow(rules_.spec().primes).first(a.parts.primes()))) {
    fail(Error::Kind::no_level_left, "cannot sum the slots: the ", a.parts.ring().bits(),
         " bits of modulus that are left ",
         "have no room for its noise; Parameters::choose() leaves that room");
  }
  Value sum = relinearize(a);
  for_each_element(
      [&](Word g) { rlwe::add(sum.parts, sum.parts, apply(sum.parts, g), Sign::plus); });
  return sum;
}

#define ZINC_INSTANTIATE(S) template class Circuit<S>;
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)

}  // namespace zinc::schemes
