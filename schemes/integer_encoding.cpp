#include "schemes/integer_encoding.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "src/ring/lift.hpp"
#include "src/rlwe/arithmetic.hpp"
#include "src/rlwe/slots.hpp"

namespace zinc::schemes {
namespace {

[[noreturn]] void reject_value(std::int64_t value, Word t) {
  reject("cannot encode ", value, ": the plain modulus ", t, " holds -", (t - 1) / 2, " to ", t / 2,
         "; choose a larger one");
}

}  // namespace

IntegerEncoding::IntegerEncoding(SchemeId scheme, const Shared<ParameterSpec>& spec,
                                 const ContextOptions& options)
    : Setting(scheme, spec, options),
      plain_(degree(), Modulus(spec->plain_modulus)),
      positions_(degree()) {
  if (has_slots()) {
    batching_.emplace(degree(), t().value());
    positions_ = rlwe::slot_positions(degree());
  } else {
    std::iota(positions_.begin(), positions_.end(), 0);
  }
}

inline Word IntegerEncoding::residue(std::int64_t value) const {
  const Word modulus = t().value();
  const auto word = static_cast<Word>(value);
  if (word + (modulus - 1) / 2 >= modulus) reject_value(value, modulus);
  return word + (modulus & sign_mask(word));
}

Buffer IntegerEncoding::from_values(std::span<const std::int64_t> values) const {
  check_count(values.size(), degree());
  Buffer result(degree(), Secrecy::secret);
  const Row row = result.words();
  std::ranges::fill(row, 0);
  for (size_t j = 0; j < values.size(); ++j) row[positions_[j]] = residue(values[j]);
  if (batching_) batching_->inverse(row, row);
  return result;
}

void IntegerEncoding::to_values(Buffer coefficients, std::span<std::int64_t> out) const {
  check_count(out.size(), degree());
  const Row row = coefficients.words();
  if (batching_) batching_->forward(row, row);
  const Word modulus = t().value();
  for (size_t j = 0; j < out.size(); ++j) {
    out[j] = static_cast<std::int64_t>(centred(row[positions_[j]], modulus));
  }
}

template <IntegerScheme S>
Buffer IntegerEncoding::coefficients(const Message<S>& message) const {
  if (const auto values = as_list<std::int64_t>(message)) return from_values(*values);
  if (const rlwe::Plaintext* plaintext = as_plaintext(message, *this))
    return plaintext->coefficients;
  Buffer constant(degree(), Secrecy::secret);
  std::ranges::fill(constant.words(), 0);
  constant.words()[0] = residue(*as<std::int64_t>(message));
  return constant;
}

template <IntegerScheme S>
rlwe::Payload IntegerEncoding::centred_payload(const Message<S>& message, size_t primes,
                                               Word factor) const {
  if (const auto* value = as<std::int64_t>(message)) {
    const std::int64_t constant = t().centre(t().multiply(residue(*value), factor));
    return {.primes = primes, .constant = rlwe::residues_of(constant, ring())};
  }
  rlwe::Payload payload{.primes = primes,
                        .limbs = coefficients(message),
                        .top_limb_bits = 64 - std::countl_zero(t().value() / 2)};
  // (x + h mod t) - h is the centred residue.
  const Word half = (t().value() - 1) / 2;
  const Row row = payload.limbs.words();
  ntt::RowSum(plain_).add(row, factor).add_constant(half).write(row);
  for (Word& c : row) c -= half;
  return payload;
}

void IntegerEncoding::decode_phase(const Poly<Coeff>& phase, Word multiplier, Word weight,
                                   std::span<std::int64_t> out) const {
  // The lift is exact unless the noise is within 2^-18 of its limit, where no budget is left.
  Buffer coefficients(degree(), Secrecy::secret);
  ring::Lift::of(phase, {.numerator = multiplier}).write(plain_, coefficients.words(), weight);
  to_values(std::move(coefficients), out);
}

template Buffer IntegerEncoding::coefficients(const Message<Bfv>&) const;
template Buffer IntegerEncoding::coefficients(const Message<Bgv>&) const;
template rlwe::Payload IntegerEncoding::centred_payload(const Message<Bfv>&, size_t, Word) const;
template rlwe::Payload IntegerEncoding::centred_payload(const Message<Bgv>&, size_t, Word) const;

}  // namespace zinc::schemes
