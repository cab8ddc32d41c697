#include "src/program/lowering/polynomials.hpp"

#include <cmath>

namespace zinc::planning {
namespace {

/// What a sum of a Stage is off by, in the units of the values.
struct Errors {
  /// By its own rounding.
  Real own = 0;
  /// By the products of its operands' errors.
  Real crossed = 0;
  /// In all, by the triangle inequality. That is far too much, and only serves for `crossed`.
  Real all = 0;
};

template <class Number>
class Evaluator {
 public:
  using Planned = typename circuits::Splitting<Number>::Sum;

  /// `sizes` has a bound on each sum in CKKS, and is empty otherwise.
  Evaluator(Levels& levels, const Scaled& x, std::span<const Planned> sums,
            std::span<const double> sizes)
      : levels_(levels),
        emitter_(levels.emitter()),
        field_(levels.field()),
        sums_(sums),
        sizes_(sizes),
        made_(sums.size()),
        errors_(sums.size()),
        top_(x.held.level) {
    keep(0, x);
  }

  /// In CKKS its bound has only its last rounding.
  Scaled result(Real room = 1) {
    const size_t last = sums_.size() - 1;
    const Real waterline = levels_.waterline();
    Scaled sum = sum_in(last, field_.is_real() ? room * sizes_[last] / (waterline * waterline) : 1);
    note_errors(last, sum);
    return sum;
  }

  [[nodiscard]] const std::vector<Errors>& errors() const { return errors_; }

 private:
  [[nodiscard]] bool spends_levels() const { return emitter_.scheme() != SchemeId::bfv; }
  /// That of its terms.
  [[nodiscard]] size_t level_of(size_t index) const {
    return spends_levels() ? top_ + sums_[index].depth - 1 : 0;
  }
  [[nodiscard]] Real unit_of(size_t index) const { return made_[index].value().factor.scalar(); }

  void note_errors(size_t index, const Scaled& sum) {
    if (!field_.is_real()) return;
    Errors& errors = errors_[index];
    errors.own = (index == 0 ? sum.held.bound.noise : sum.held.bound.error()) * largest(sum.factor);
    errors.all = errors.own;
    for (const auto& [weight, first, second] : sums_[index].terms) {
      const Real a = errors_[first].all;
      const Real b = second ? errors_[*second].all : 0;
      errors.crossed += std::abs(weight) * a * b;
      errors.all += std::abs(weight) * (a * (second ? sizes_[*second] + b : 1) + sizes_[first] * b);
    }
  }

  /// Its error counts as a part of its value from here on, so that the next bound shows only what
  /// is new.
  void keep(size_t index, Scaled sum) {
    note_errors(index, sum);
    if (field_.is_real())
      sum.held.bound = {(sizes_[index] + errors_[index].all) / largest(sum.factor)};
    made_[index] = std::move(sum);
  }

  /// The sum with this factor, before its division.
  Scaled sum_in(size_t index, Real unit) {
    Sum sum{.addend = field_.over(static_cast<Real>(sums_[index].constant), unit),
            .level = level_of(index)};
    for (const auto& [number, first, second] : sums_[index].terms) {
      make_power(first);
      // The worth of one unit of the term's phase, without its second factor.
      const Array worth = field_.times(static_cast<Real>(number), unit_of(first));
      if (second && !made_[*second]) {
        make_quotient(*second, field_.over(unit, worth).scalar());
        sum.terms.push_back({1, made_[first]->held, made_[*second]->held});
      } else if (second) {
        sum.terms.push_back({field_.over(field_.times(worth, unit_of(*second)), unit),
                             made_[first]->held, made_[*second]->held});
      } else {
        sum.terms.push_back({field_.over(worth, unit), made_[first]->held});
      }
    }
    Register held = emitter_.sum(std::move(sum));
    held.unit = field_.is_real() ? 1 : unit;
    return {held, unit};
  }

  Scaled finished(const Scaled& sum, Chain::Level level) {
    if (!spends_levels()) return levels_.settled(sum);
    if (!field_.is_real())
      level = levels_.level_at(sum.held.level, sum.held.bound.noise / levels_.waterline());
    return levels_.divided(sum, level);
  }

  Chain::Level level_for(size_t index, Real need) {
    return spends_levels() ? levels_.level_at(level_of(index), need) : Chain::Level{1, 1};
  }

  void make_quotient(size_t index, Real unit) {
    const Chain::Level level = level_for(index, levels_.waterline());
    keep(index, finished(sum_in(index, field_.over(unit, level.factor).scalar()), level));
  }

  void make_power(size_t index) {
    if (made_[index]) return;
    const auto& [weight, first, second] = sums_[index].terms[0];
    make_power(first);
    make_power(*second);
    Real unit =
        field_.times(field_.times(unit_of(first), unit_of(*second)), static_cast<Real>(weight))
            .scalar();
    const Real waterline = levels_.waterline();
    // In CKKS the power is about 1, and a whole number brings it as near to the waterline as can
    // be.
    const Real need = field_.is_real() ? 1 / std::abs(unit) / waterline : waterline;
    const Chain::Level level = level_for(index, std::max(need, waterline));
    if (field_.is_real())
      unit /= static_cast<double>(std::max<Real>(1, std::floor(level.divisor / need * 1.01L)));
    keep(index, finished(sum_in(index, unit), level));
  }

  Levels& levels_;
  Emitter& emitter_;
  const Field& field_;
  std::span<const Planned> sums_;
  std::span<const double> sizes_;
  std::vector<std::optional<Scaled>> made_;
  std::vector<Errors> errors_;
  size_t top_;
};

}  // namespace

Scaled stage_at(Levels& levels, const Scaled& x, const Stage& stage, Real room) {
  // The polynomial takes any u up to 1, whatever the elements are.
  Scaled u = x;
  u.held.bound.magnitude = 1 / largest(x.factor);
  u = levels.with_levels(u, stage.depth());
  Evaluator<double> evaluator(levels, u, stage.sums, stage.sizes);
  const Scaled result = evaluator.result(room);

  const std::vector<Errors>& errors = evaluator.errors();
  Real one_by_one = 0;
  Real most = 0;
  Real crossed = 0;
  for (size_t k = 1; k < errors.size(); ++k) {
    one_by_one += stage.effects[k] * errors[k].own;
    most = std::max(most, errors[k].own);
    crossed += stage.effects[k] * errors[k].crossed;
  }
  // Each unit is a few operations on Reals away from what its weights stand for.
  const Real of_units = 0x1p-60L * stage.joint_effect * std::ranges::max(stage.sizes);
  const Bound bound{stage.sizes.back(),
                    stage.slope() * u.held.bound.drift * largest(u.factor) + stage.rounding,
                    stage.slope() * errors[0].own +
                        std::min(one_by_one, stage.joint_effect * most) + crossed + of_units};
  return {levels.emitter().restated(result.held, bound * (1 / largest(result.factor))),
          result.factor};
}

Scaled powers_at(Levels& levels, const Scaled& x, std::vector<std::int64_t> coefficients) {
  const circuits::Splitting<std::int64_t> splitting(
      circuits::Basis::powers, std::move(coefficients), circuits::FirstGiant::cheapest);
  return Evaluator<std::int64_t>(levels, levels.settled(x), splitting.sums(), {}).result();
}

}  // namespace zinc::planning
