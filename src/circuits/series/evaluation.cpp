// A polynomial on encrypted values: the sums of its Splitting, from the last one down. Each q is
// made at just the scaling that gives its product the sum's, so nothing has to be aligned, and an
// operand with primes to spare simply leaves them out.
#include "src/circuits/series/evaluation.hpp"

#include <cmath>

#include "schemes/arithmetic.hpp"
#include "src/circuits/series/chebyshev.hpp"
#include "src/circuits/series/limits.hpp"
#include "src/circuits/series/weighted_sum.hpp"

namespace zinc::circuits {
namespace {

using rlwe::Scaling;
using rlwe::Steering;
using schemes::Rulebook;

struct Target {
  size_t primes;
  Scaling scaling;
  /// For a product that stays undivided: the scaling of its factors.
  std::optional<Scaling> factor = {};
};

/// Depths count the levels spent since x.
template <Scheme S>
class Evaluation {
 public:
  using Value = rlwe::Ciphertext<typename S::Form>;
  using Number = typename S::Value;

  /// x is no unfinished product.
  Evaluation(const rlwe::EvaluationKeys& keys, const Value& x, Basis basis, Steering steering)
      : keys_(keys),
        rules_(schemes::rules_of<S>(*keys.origin.context)),
        x_(x),
        origin_(rlwe::common_origin(x.header.origin, keys.origin, evaluating)),
        basis_(basis),
        steering_(steering) {}

  /// The scaling that squaring leads to from `scaling`, and with it every other ciphertext.
  [[nodiscard]] Scaling usual_at(size_t depth, Scaling scaling) const {
    for (size_t k = 0; k < depth; ++k)
      scaling = rules_.after_square(scaling, primes_at(k), steering_);
    return scaling;
  }

  /// What a result has at this depth, if x has the usual scaling `usual`.
  [[nodiscard]] Target result_at(size_t depth, Scaling usual) const {
    const Scaling factor = usual_at(depth - 1, usual);
    const Scaling square = rulebook_.product(factor, factor);
    const size_t primes = primes_at(depth - 1);
    if (steering_ == Steering::range && rules_.stays_undivided(square, primes))
      return {primes, square, factor};
    return divided_at(depth, rules_.after_square(factor, primes, steering_));
  }
  [[nodiscard]] Target divided_at(size_t depth, Scaling scaling) const {
    return {primes_at(depth), scaling};
  }

  /// The polynomial, whose degree is at least 1. x has the levels for it. Call it once at most.
  Value finished(std::vector<Number> c, Target target) {
    sums_ = Splitting<Number>(basis_, std::move(c)).sums();
    return finished(sums_.back(), target);
  }

 private:
  using Sum = typename Splitting<Number>::Sum;

  Value finished(const Sum& planned, Target target) {
    const size_t depth = planned.depth;
    const size_t primes = primes_at(depth - 1);
    WeightedSum<S> sum =
        sum_for(depth, target.primes < primes ? rules_.before_rescaling(target.scaling, primes)
                                              : target.scaling);
    for (const auto& [weight, first, second] : planned.terms) {
      // Beside a higher scale than its factors', such a product leaves too little for the other
      // factor.
      const Value& term = target.factor && sums_[first].depth < depth - 1
                              ? lowered(first, depth - 1, *target.factor)
                              : power(first);
      if (!second) {
        sum.add(term, weight);
        continue;
      }
      const Scaling other = rulebook_.quotient(sum.scaling(), term.header.scaling);
      sum.add(finished(sums_[*second], divided_at(depth - 1, other)), term, weight);
    }
    schemes::Operand result(std::move(sum).plus(planned.constant), keys_);
    result.divide(target.primes, target.scaling);
    return std::move(result).take();
  }

  [[nodiscard]] size_t primes_at(size_t depth) const {
    return x_.header.primes - depth * rules_.spec().primes_per_level;
  }

  [[nodiscard]] WeightedSum<S> sum_for(size_t depth, Scaling scaling) const {
    const rlwe::Header factor =
        Rulebook::truncated(Rulebook::owned_by(x_.header, origin_), primes_at(depth - 1));
    return {rules_, Rulebook::as_planned(factor, x_.header.levels_spent() + depth, scaling),
            basis_ == Basis::powers ? Terms::any : Terms::up_to_one};
  }

  /// The B_k that is this sum.
  const Value& power(size_t index) {
    if (index == 0) return x_;
    if (const auto found = powers_.find(index); found != powers_.end()) return found->second;
    const auto& [depth, terms, constant] = sums_[index];
    const Value& a = power(terms[0].first);
    const Value& b = power(terms[0].second.value());
    WeightedSum<S> sum = sum_for(depth, rulebook_.product(a.header.scaling, b.header.scaling));
    sum.add(a, b, terms[0].weight);
    if (terms.size() > 1) sum.add(power(terms[1].first), terms[1].weight);
    schemes::Operand result(std::move(sum).plus(constant), keys_);
    rules_.rescale(result, steering_);
    result.relinearize();
    return powers_.emplace(index, std::move(result).take()).first->second;
  }

  /// The same, at a greater depth and at this scaling.
  const Value& lowered(size_t index, size_t depth, Scaling scaling) {
    WeightedSum<S> sum = sum_for(depth, rules_.before_rescaling(scaling, primes_at(depth - 1)));
    sum.add(power(index), 1);
    schemes::Operand result(std::move(sum).plus(0), keys_);
    result.divide(primes_at(depth), scaling);
    return lowered_.emplace_back(std::move(result).take());
  }

  const rlwe::EvaluationKeys& keys_;
  const schemes::Rules<S>& rules_;
  Rulebook rulebook_{rules_.context()};
  const Value& x_;
  rlwe::Origin origin_;
  Basis basis_;
  Steering steering_;
  std::vector<Sum> sums_;
  std::map<size_t, Value> powers_;
  std::deque<Value> lowered_;
};

template <Scheme S>
Ciphertext<S> constant_like(const rlwe::EvaluationKeys& keys, const Ciphertext<S>& x,
                            typename S::Value constant) {
  const schemes::Arithmetic<S> arithmetic(keys);
  Ciphertext<S> result;
  arithmetic.multiply_integer(rlwe::inside(x), 0, evaluating, result);
  arithmetic.add(rlwe::inside(result), constant, rlwe::Sign::plus, result);
  return result;
}

/// For a degree of at least 1.
template <Scheme S>
Ciphertext<S> in_basis(const rlwe::EvaluationKeys& keys,
                       const rlwe::Ciphertext<typename S::Form>& x, Basis basis,
                       const std::vector<typename S::Value>& c, Steering steering) {
  const size_t depth = levels_of_degree(last_nonzero(c));
  Evaluation<S> evaluation(keys, x, basis, steering);
  return rlwe::outside<S>(evaluation.finished(c, evaluation.result_at(depth, x.header.scaling)));
}

}  // namespace

template <Scheme S>
Ciphertext<S> powers_at(const rlwe::EvaluationKeys& keys, const Ciphertext<S>& x,
                        const std::vector<typename S::Value>& c, Steering steering) {
  const NearestRounding rounding;
  const auto& rules = schemes::rules_of<S>(*keys.origin.context);
  const auto used = std::span(c).first(last_nonzero(c) + 1);
  if (used.size() == 1) {
    rules.check_powers(used, rlwe::inside(x).header);
    return constant_like(keys, x, c[0]);
  }
  const schemes::Operand factor = schemes::as_factor<S>(rlwe::inside(x), keys, steering);
  rules.check_powers(used, factor.header());
  return in_basis<S>(keys, *factor, Basis::powers, c, steering);
}

Ciphertext<Ckks> chebyshev_at(const rlwe::EvaluationKeys& keys, const Ciphertext<Ckks>& x,
                              const std::vector<double>& c, Interval interval, Steering steering) {
  const NearestRounding rounding;
  const size_t degree = last_nonzero(c);
  if (degree == 0) return constant_like(keys, x, c[0]);
  const schemes::Operand given = schemes::as_factor<Ckks>(rlwe::inside(x), keys, steering);
  const Target last = Evaluation<Ckks>(keys, *given, Basis::powers, steering)
                          .result_at(levels_of(degree, interval), given.scaling());
  check_series(c, interval, given.header(), last.primes, last.scaling.scale);

  const UnitMap map(interval);
  const schemes::Arithmetic<Ckks> arithmetic(keys);
  Ciphertext<Ckks> centred;
  arithmetic.add(*given, point_at(interval, 0), rlwe::Sign::minus, centred);
  if (degree == 1)
    return in_basis<Ckks>(keys, rlwe::inside(centred), Basis::powers, {c[0], c[1] * map.slope},
                          steering);
  if (map.is_free()) {
    arithmetic.multiply_integer(rlwe::inside(centred), std::llround(map.slope), evaluating,
                                centred);
    return in_basis<Ckks>(keys, rlwe::inside(centred), Basis::chebyshev, c, steering);
  }

  // The slope is applied as an integer. Where rounding changes that, u's scale changes with it, and
  // so u is exact. The last sum comes back to the usual scale.
  const auto& rules = schemes::rules_of<Ckks>(*keys.origin.context);
  const auto& start = rlwe::inside(centred);
  Evaluation<Ckks> line(keys, start, Basis::powers, steering);
  const Scaling usual = line.usual_at(1, start.header.scaling);
  const double factor =
      map.slope * rules.before_rescaling(usual, start.header.primes).scale / centred.scale();
  const size_t depth = levels_of_degree(degree);
  // Each level doubles the distance from the usual scale.
  if (factor < std::ldexp(1.0, static_cast<int>(depth))) {
    reject("cannot ", evaluating, ": the interval from ", interval.low, " to ", interval.high,
           " is too wide for the scale 2^", std::lround(std::log2(usual.scale)),
           "; raise precision_bits, or divide the values first");
  }
  const auto u = line.finished({0, map.slope},
                               line.divided_at(1, {usual.scale * (std::round(factor) / factor)}));
  Evaluation<Ckks> evaluation(keys, u, Basis::chebyshev, steering);
  return rlwe::outside<Ckks>(evaluation.finished(c, evaluation.result_at(depth, usual)));
}

rlwe::Ciphertext<Ntt> series_at(const rlwe::EvaluationKeys& keys, const rlwe::Ciphertext<Ntt>& x,
                                Basis basis, const std::vector<double>& c, double scale) {
  const size_t depth = levels_of_degree(last_nonzero(c));
  Evaluation<Ckks> evaluation(keys, x, basis, Steering::precision);
  return evaluation.finished(c, evaluation.divided_at(depth, {scale}));
}

#define ZINC_INSTANTIATE(S)                                                           \
  template Ciphertext<S> powers_at(const rlwe::EvaluationKeys&, const Ciphertext<S>&, \
                                   const std::vector<S::Value>&, Steering);
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)

}  // namespace zinc::circuits
