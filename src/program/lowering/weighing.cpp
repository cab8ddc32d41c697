#include "src/program/lowering/weighing.hpp"

#include <cmath>

namespace zinc::planning {
namespace {

class Weigher {
 public:
  Weigher(Levels& levels, Weighing request)
      : levels_(levels),
        emitter_(levels.emitter()),
        field_(levels.field()),
        request_(std::move(request)),
        terms_(request_.terms) {}

  Scaled run() {
    find_level();
    Array shape = 1;
    Real unit = field_.is_real() ? real_unit(shape) : integer_unit();
    if (!levels_.has_room(level_, total_size_ / unit)) {
      for (Scaled& term : terms_)
        term = levels_.with_room(term, total_size_ / unit / levels_.size_of(term.held));
      find_level();
      unit = real_unit(shape);
    }

    const Array factor = shape * unit;
    Sum sum{.addend = field_.over(request_.addend, factor),
            .along = request_.along,
            .weight_mask = request_.weight_mask,
            .addend_mask = request_.addend_mask,
            .axes = request_.axes,
            .level = level_};
    std::vector<Scaled> spare;
    for (const Scaled& term : terms_) {
      if (weighs_spare_early_ && !is_deep(term)) {
        spare.push_back(term);
      } else {
        sum.terms.push_back({field_.over(term.factor, factor), term.held});
      }
    }
    if (!spare.empty()) sum.terms.push_back({1, weighed_early(spare, factor)});
    Register result = emitter_.sum(std::move(sum));
    result.unit = field_.is_real() ? 1 : unit;
    return {result, factor};
  }

 private:
  void find_level() {
    level_ = 0;
    for (const Scaled& term : terms_) level_ = std::max(level_, term.held.level);
    for (Scaled& term : terms_) {
      while (term.held.level < level_ && levels_.is_high(term.held)) term = levels_.lowered(term);
    }
  }

  /// A sum along an axis takes all its weights at once, with their mask.
  [[nodiscard]] bool is_deep(const Scaled& term) const {
    return term.held.level == level_ || !request_.along.empty();
  }

  /// The deep term with the largest phase.
  [[nodiscard]] const Scaled& anchor() const {
    return *std::ranges::max_element(terms_, {}, [&](const Scaled& term) {
      return std::pair(is_deep(term), levels_.size_of(term.held));
    });
  }

  [[nodiscard]] Bound weighted(Bound x, const Array& weight) const {
    return emitter_.weighted(x, weight, request_.along, request_.weight_mask);
  }

  Register weighed_early(std::span<const Scaled> spare, const Array& factor) {
    const auto sum_for = [&](const Chain::Level& level) {
      Sum sum{.level = level_ - 1};
      const Array early = field_.over(factor, level.factor);
      for (const Scaled& term : spare)
        sum.terms.push_back({field_.over(term.factor, early), term.held});
      return emitter_.sum(std::move(sum));
    };
    Chain::Level level = levels_.level_at(level_ - 1, early_need_);
    const Register sum = sum_for(level);
    if (!field_.is_real())
      level = levels_.level_at(level_ - 1, sum.bound.noise / levels_.waterline());
    return emitter_.divided(sum, level);
  }

  Real integer_unit() {
    if (terms_.empty()) return 1;
    const auto noise_at = [&](Real unit, bool of_deep) {
      Real noise = 0;
      for (const Scaled& term : terms_) {
        if (is_deep(term) == of_deep)
          noise += weighted(term.held.bound, field_.over(term.factor, unit)).noise;
      }
      return noise;
    };
    Real unit = anchor().held.unit;
    if (const Array& own = anchor().factor;
        own.is_scalar() && noise_at(own.scalar(), true) <= noise_at(unit, true))
      unit = own.scalar();
    weighs_spare_early_ = noise_at(unit, false) > 4 * noise_at(unit, true);
    return unit;
  }

  /// The result's factor is the unit times `shape`.
  Real real_unit(Array& shape) {
    Array triangle = magnitude(request_.addend);
    for (const Scaled& term : terms_) {
      triangle = triangle + absolute_totals(term.factor, request_.along) * term.held.bound.size();
    }
    const bool may_vary = common(triangle.axes(), request_.uniform).empty();
    shape = may_vary && is_uneven(triangle) ? triangle : 1;
    total_size_ = largest(triangle / shape);
    if (!(total_size_ > 0)) return 1 / levels_.waterline();
    // What an assumption takes away of the range has had its noise all the same.
    const Real radius = std::max(std::min(total_size_, largest(request_.reach / shape)),
                                 total_size_ * levels_.precision());
    const Real tolerance = radius * levels_.precision();
    if (terms_.empty()) return radius / levels_.waterline();

    Real unit = deep_unit(shape, tolerance);
    Real spare_rounding = 0;
    Real spare_error = 0;
    for (const Scaled& term : terms_) {
      if (is_deep(term)) continue;
      spare_rounding += rounding_of(term, shape);
      spare_error += error_at(term, shape, unit);
    }
    weighs_spare_early_ = spare_error > tolerance;
    if (!weighs_spare_early_) return unit;
    // They will have the noise of a division, in this unit.
    unit /= std::max<Real>(1, std::floor(unit * levels_.waterline() / radius));
    early_need_ = std::max<Real>(1, unit * spare_rounding / tolerance);
    return unit;
  }

  /// In units, at most.
  [[nodiscard]] Real rounding_of(const Scaled& term, const Array& shape) const {
    const Array& like = term.factor.axes().size() >= shape.axes().size() ? term.factor : shape;
    return emitter_.rounding_of(like, request_.along, request_.weight_mask) *
           term.held.bound.size();
  }

  /// What the rounding of its weight changes of the result.
  [[nodiscard]] Real error_at(const Scaled& term, const Array& shape, Real unit) const {
    if (!term.factor.is_scalar() || !shape.is_scalar()) return unit * rounding_of(term, shape);
    return unit * weighted({term.held.bound.size()}, term.factor / unit).error();
  }

  [[nodiscard]] Real deep_unit(const Array& shape, Real tolerance) const {
    const Scaled& first = anchor();
    const bool is_exact =
        first.factor.is_scalar() && shape.is_scalar() && request_.weight_mask == Mask();
    const Real of_addend =
        request_.addend.is(0) ? 0 : emitter_.rounding_of(request_.addend, {}, request_.addend_mask);
    Real rounding = of_addend;
    Real least = largest(first.factor);
    for (const Scaled& term : terms_) {
      if (!is_deep(term)) continue;
      if (&term != &first || !is_exact) rounding += rounding_of(term, shape);
      if (term.factor.is_scalar()) least = std::min(least, largest(term.factor));
    }
    const Real fine = tolerance / rounding;
    if (!is_exact) return fine;

    // The factors may all be multiples of one of them, or of a simple fraction of it.
    for (const Real parts : {1, 2, 3, 4, 5, 6, 10}) {
      const Real unit = least / parts;
      Real error = unit * of_addend;
      for (const Scaled& term : terms_) error += is_deep(term) ? error_at(term, shape, unit) : 0;
      if (unit > fine && error <= tolerance) return unit;
    }
    return largest(first.factor) / std::max<Real>(1, std::ceil(largest(first.factor) / fine));
  }

  Levels& levels_;
  Emitter& emitter_;
  const Field& field_;
  Weighing request_;
  std::vector<Scaled>& terms_;
  size_t level_ = 0;
  Real total_size_ = 0;
  bool weighs_spare_early_ = false;
  Real early_need_ = 1;
};

}  // namespace

Scaled weighed(Levels& levels, Weighing request) {
  return Weigher(levels, std::move(request)).run();
}

bool is_uneven(const Array& sizes) {
  Real least = HUGE_VALL;
  for (const Real size : sizes.values())
    least = size == 0 ? least : std::min(least, std::abs(size));
  return largest(sizes) > 64 * least;
}

}  // namespace zinc::planning
