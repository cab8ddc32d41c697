#include "src/program/lowering/levels.hpp"

#include <cmath>

#include "ntt/kernels.hpp"
#include "src/program/passes/refusal.hpp"

namespace zinc::planning {
namespace {

/// A factor that is this far above the waterline makes the next level larger by twice that, which
/// is about what the smallest level of its own would take.
constexpr Real slack = 0x1p10L;

/// BFV's products spend no prime. It drops those that the noise has made useless, and they are the
/// widest that the fastest kernels take.
const Real bfv_level = 0.999L * static_cast<Real>(Word{1} << ntt::narrow_bits);

}  // namespace

Chain::Level Levels::level_at(size_t level, Real need) {
  if (emitter_.is_unbounded()) throw OutOfReach{step_, "its error has no bound", 0, HUGE_VALL};
  if (!chain_.has(level) || level > max_primes)
    throw OutOfReach{step_, "the modulus ends before it"};
  return chain_.at(level, emitter_.scheme() == SchemeId::bfv ? bfv_level : std::max<Real>(need, 1));
}

Scaled Levels::divided(Scaled x, const Chain::Level& level) {
  const Real unit = x.held.unit;
  x.held = emitter_.divided(x.held, level);
  if (!field_.is_real()) x.held.unit = field_.times(unit, level.factor).scalar();
  return {x.held, field_.times(x.factor, level.factor)};
}

bool Levels::is_high(const Register& x) {
  if (dividing_ == Dividing::never || !chain_.has(x.level)) return false;
  const Real excess = size_of(x) / waterline_;
  const Real next = chain_.adapts() ? bfv_level : chain_.levels()[x.level].divisor;
  if (emitter_.scheme() == SchemeId::bfv) return excess > next;
  if (chain_.adapts()) return excess > slack;
  // In BGV a square doubles the excess, and a division wastes what it lacks of the level.
  if (!field_.is_real()) return excess * excess > next;
  return excess > 1.07L && (bootstrapping_ || excess * excess > next / waterline_);
}

Scaled Levels::multiplied(const Scaled& x, Real by) {
  by = static_cast<double>(std::floor(by) * (by < 0x1p52L ? 1 : 1 - 0x1p-52L));
  if (!(by > 1 && std::isfinite(by))) return x;
  return {emitter_.sum({{{by, x.held}}}), x.factor / by};
}

Scaled Levels::lowered(const Scaled& x, Real room) {
  const Real need = size_of(x.held) * room / waterline_;
  if (!field_.is_real()) return divided(x, level_at(x.held.level, need));
  // Other branches share the level, and would waste a larger one.
  const Chain::Level level =
      level_at(x.held.level, std::clamp<Real>(need, 1, waterline_ * slack * slack));
  return divided(multiplied(x, level.divisor / need), level);
}

Real Levels::lift_of(const Register& x, Real growth) const {
  const Real need = size_of(x) * growth / waterline_;
  if (chain_.is_trial() || !chain_.adapts() || x.level >= chain_.size() || !(need > slack) ||
      dividing_ == Dividing::never)
    return 1;
  return std::max<Real>(chain_.levels()[x.level].divisor / need, 1);
}

Scaled Levels::lowered_at_once(const Scaled& x) {
  if (!field_.is_real() || !chain_.adapts() || !is_high(x.held)) return x;
  const Real need = size_of(x.held) / waterline_;
  const Chain::Level level = level_at(x.held.level, need);
  return divided(multiplied(x, level.divisor / need), level);
}

Scaled Levels::raised(const Scaled& x) {
  return field_.is_real() && size_of(x.held) < waterline_ / 4
             ? multiplied(x, waterline_ / x.held.bound.size())
             : x;
}

Scaled Levels::settled(Scaled x) {
  while (is_high(x.held)) x = lowered(x);
  x = raised(x);
  return {emitter_.relinearized(x.held), x.factor};
}

bool Levels::has_room(size_t level, Real size) const {
  return !bootstrapping_ || size <= 1.07L * waterline_ * chain_.below(level);
}

Scaled Levels::bootstrapped(Scaled x) {
  x = settled(x);
  if (x.held.level == 0) return x;
  x = multiplied(x, waterline_ / x.held.bound.size());
  if (x.held.bound.size() > 1.15L * waterline_)
    throw OutOfReach{step_, "its values outgrow what bootstrapping takes"};
  return {emitter_.bootstrapped(x.held, bootstrapping_.value().error), x.factor};
}

Scaled Levels::with_room(Scaled x, Real growth) {
  if (has_room(x.held.level, size_of(x.held) * growth)) return x;
  x = settled(x);
  return has_room(x.held.level, size_of(x.held) * growth) ? x : bootstrapped(x);
}

Scaled Levels::with_levels(Scaled x, size_t levels) {
  x = settled(x);
  return bootstrapping_ && x.held.level + levels > chain_.size() ? bootstrapped(x) : x;
}

}  // namespace zinc::planning
