#include "src/program/lowering/chain.hpp"

#include <cmath>

namespace zinc::planning {

Chain::Chain(Kind kind, SchemeId scheme, const ParameterSpec& spec)
    : kind_(kind),
      scheme_(scheme),
      degree_(spec.degree),
      t_(spec.plain_modulus),
      source_(spec.degree, {t_}) {}

Chain Chain::trial(SchemeId scheme, const ParameterSpec& ring) {
  return {Kind::trial, scheme, ring};
}

Chain Chain::for_needs(SchemeId scheme, const ParameterSpec& ring, std::span<const Real> needs) {
  Chain chain(Kind::made, scheme, ring);
  for (const Real need : needs) chain.at(chain.size(), need);
  return chain;
}

Chain Chain::existing(SchemeId scheme, const ParameterSpec& spec, Real least) {
  Chain chain(Kind::existing, scheme, spec);
  chain.group(spec, [&](size_t) { return least; });
  return chain;
}

Chain Chain::fitted(SchemeId scheme, const ParameterSpec& spec, std::span<const Real> needs) {
  Chain chain(Kind::fitted, scheme, spec);
  chain.group(spec, [&](size_t level) {
    return level < needs.size() ? std::optional(needs[level] / 16) : std::nullopt;
  });
  return chain;
}

void Chain::group(const ParameterSpec& spec,
                  const std::function<std::optional<Real>(size_t)>& least_at) {
  // Bootstrapping needs the primes below its depth.
  const size_t kept = spec.bootstrapping ? spec.primes.size() - spec.depth.value() : 1;
  std::vector<Word> primes;
  for (size_t i = spec.primes.size(); i-- > kept && least_at(size());) {
    primes.push_back(spec.primes[i]);
    if (Level level = level_of(primes); level.divisor >= least_at(size())) {
      levels_.push_back(std::move(level));
      primes.clear();
    }
  }
}

Chain::Level Chain::level_of(std::vector<Word> primes) const {
  Level level{1, 1, std::move(primes)};
  for (const Word q : level.primes) level.divisor *= static_cast<Real>(q);
  if (scheme_ == SchemeId::ckks) level.factor = level.divisor;
  if (scheme_ == SchemeId::bgv) {
    const Modulus t(t_);
    Word product = 1;
    for (const Word q : level.primes) product = t.multiply(product, t.reduce(q));
    level.factor = static_cast<Real>(t.centre(product));
  }
  return level;
}

std::vector<Real> Chain::needs() const {
  std::vector<Real> result;
  for (const Level& level : levels_) result.push_back(level.divisor);
  return result;
}

Real Chain::below(size_t level) const {
  Real product = 1;
  for (; level < levels_.size(); ++level) product *= levels_[level].divisor;
  return product;
}

Chain::Level Chain::at(size_t level, Real need) {
  while (kind_ == Kind::made && levels_.size() <= level)
    levels_.push_back(level_of(take_primes(need)));
  if (kind_ != Kind::trial) return levels_.at(level);

  // Any residue stands for that of BGV's primes.
  while (levels_.size() <= level)
    levels_.push_back({least_prime(), t_ == 0 ? 0 : std::floor(0.382L * static_cast<Real>(t_))});
  levels_[level].divisor = std::max(levels_[level].divisor, need);
  return {need, scheme_ == SchemeId::ckks  ? need
                : scheme_ == SchemeId::bgv ? levels_[level].factor
                                           : 1};
}

Real Chain::least_prime() const { return 32 * static_cast<Real>(std::max<size_t>(degree_, 1024)); }

std::vector<Word> Chain::take_primes(Real product, int most_bits) {
  const Real bits = std::log2(std::max(product, least_prime()));
  const auto wanted = static_cast<size_t>(std::ceil(bits / (most_bits - 0x1p-12L)));
  std::vector<Word> primes;
  for (Real left = std::exp2(bits); primes.size() < wanted;
       left /= static_cast<Real>(primes.back())) {
    const Real each = std::pow(left, 1 / static_cast<Real>(wanted - primes.size()));
    primes.push_back(source_.at_least(static_cast<Word>(std::ceil(each))));
  }
  return primes;
}

}  // namespace zinc::planning
