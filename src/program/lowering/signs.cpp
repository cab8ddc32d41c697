#include "src/program/lowering/signs.hpp"

#include <cmath>

#include "src/program/lowering/polynomials.hpp"

namespace zinc::planning {
namespace {

Real ratio_of(Real error, Real margin) { return margin > 0 ? error / margin : HUGE_VALL; }

struct Staged {
  /// Its exact value is whatever real number the stages give.
  Scaled value;
  std::vector<double> shifts;
  Real load;
};

Staged through_stages(Levels& levels, Scaled x, const Stages& stages) {
  Emitter& emitter = levels.emitter();
  Staged result{x, {}, load_of_reach(x, std::min(stages[0]->band.high, stages[0]->reach))};
  for (size_t k = 0; k < stages.size(); ++k) {
    x.held.bound.drift = 0;
    const bool is_last = k + 1 == stages.size();
    // Taking the real part doubles it. Where no prime can make room for that, the stage does.
    x = stage_at(levels, x, *stages[k], is_last || emitter.chain().adapts() ? 1 : 2);
    if (is_last) break;
    x = levels.lowered(x, 2);
    x = {emitter.doubled_real_part(x.held), x.factor * 0.5L};

    const Real shift = x.held.bound.drift * largest(x.factor);
    const Interval image = stages[k]->image;
    const Interval band = stages[k + 1]->band;
    result.shifts.push_back(static_cast<double>(shift));
    result.load = std::max(result.load,
                           ratio_of(shift, std::min(image.low - band.low, band.high - image.high)));
  }
  result.shifts.push_back(0);
  x.held.bound.magnitude = stages.back()->image.high / largest(x.factor);
  result.value = x;
  return result;
}

}  // namespace

Real load_of_reach(const Scaled& x, Real reach) {
  const Bound bound = x.held.bound * largest(x.factor);
  return ratio_of(bound.drift, reach - bound.magnitude);
}

SignResult sign_at(Levels& levels, const Scaled& x, const Stages& stages, Real gap) {
  auto [sign, shifts, load] = through_stages(levels, x, stages);
  const Real unit = largest(sign.factor);
  sign.held.bound.magnitude = 1 / unit;
  sign.held.bound.drift += sign_error(stages) / unit;
  return {sign, std::max(load, ratio_of(x.held.bound.drift * largest(x.factor),
                                        gap - stages[0]->band.low))};
}

SignResult fold_at(Levels& levels, const Scaled& x, const Stages& stages, Real gap) {
  auto [sign, shifts, load] = through_stages(levels, x, stages);
  sign = levels.with_levels(sign, 1);
  Scaled u = levels.with_levels(x, 1);

  // The stages saw x with its drift, and the magnitude hands that on as it is.
  const Real drift = x.held.bound.drift * largest(x.factor);
  const Real own_drift = drift / largest(u.factor);
  u.held.bound = {u.held.bound.magnitude + own_drift,
                  std::max<Real>(u.held.bound.drift - own_drift, 0), u.held.bound.noise};
  Scaled product{levels.emitter().sum({{{1, u.held, sign.held}}}), u.factor * sign.factor};
  const Real error = fold_error(stages, static_cast<double>(gap), shifts) * stages[0]->band.high;
  product.held.bound.drift += (drift + error) / largest(product.factor);
  return {product, load};
}

}  // namespace zinc::planning
