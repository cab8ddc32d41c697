// A value as plain numbers times phases. Adding, and multiplying by constants, only change those
// numbers. They are applied once a product, a sum along an axis or an output needs one phase.
#pragma once

#include "src/program/lowering/weighing.hpp"

namespace zinc::planning {

/// offset + the sum of the terms' exact values, to within `slack`.
struct Form {
  std::vector<Scaled> terms = {};
  Array offset = 0;
  Array slack = 0;
};

/// A node, as far as it is lowered.
struct Value {
  Form form;
  Range range;
  /// As a factor, once a product has needed that.
  std::optional<Scaled> factor = {};
};

/// What a Form should become: centre + factor * phase.
struct Goal {
  /// Of the Form's value.
  Range range;
  Array centre = 0;
  /// The factor must not vary along these.
  Axes uniform = {};
  /// The phase has at least these.
  Axes axes = {};
  /// The phase is 0 past the ends of these. So are those of the Form's terms, already.
  Axes zeros = {};
};

/// To compare rings and layouts, a sketch of each large constant will do. Its circuit cannot run.
enum class Detail { exact, sketched };

class Forms {
 public:
  Forms(Levels& levels, Detail detail)
      : levels_(levels), emitter_(levels.emitter()), field_(levels.field()), detail_(detail) {}

  [[nodiscard]] Form constant(const Range& range) const;
  [[nodiscard]] Form plus(Form a, const Form& b) const;
  /// Summed along some axes, which none of its phases has. `b` has no term.
  [[nodiscard]] Form times(const Form& a, const Form& b, const Axes& along = {}) const;

  /// A range that follows from the terms' bounds. Integers have none.
  [[nodiscard]] Range range_of(const Form& a) const;
  /// How far each element can be from its true value, once it is computed.
  [[nodiscard]] Array error_of(const Form& a) const;

  /// The Form's slack is still to be added to its error.
  Scaled gathered(const Form& a, const Goal& goal);

  /// The phase, which now stands for the true value, and so has the slack as a drift.
  Scaled absorbed(const Form& a, const Goal& goal);
  /// The other way round. A slack is kept for each element, and a drift only for all.
  [[nodiscard]] Form released(const Scaled& x) const;
  /// With the same phase in all slots that differ only in these bits: that of the first.
  Scaled spread(Scaled x, size_t bits);

  /// The sum of a * b along some axes. `b` has no term.
  Form total(const Form& a, const Form& b, const Axes& along);
  /// What that sum multiplies one term's phase by. It adds their rounding to the sum's slack.
  Array weights_in_total(const Scaled& term, const Form& b, const Axes& along, Array& slack) const;
  /// The sum of the product along some axes, which may be none. Nothing if it would take weights or
  /// a mask.
  std::optional<Scaled> product(Scaled a, Scaled b, const Axes& along);

  /// The same, with 0 past the ends of these axes, if all of its terms are inputs that have them.
  std::optional<Form> zero_padded(Form a, const Axes& axes);
  /// The weight of a mask or a move, whose rounding then does no more harm than a division.
  [[nodiscard]] Real mask_weight(size_t diagonals, size_t period, size_t copied_bits) const;

 private:
  [[nodiscard]] Array size_of(const Form& a) const;
  /// A sum along these axes, with its stray slots cleared.
  Scaled cleared(Scaled sum, const Axes& along);
  Scaled total_of(std::vector<Scaled> terms, const Axes& along);
  /// A constant as it multiplies phases.
  [[nodiscard]] Array as_weights(const Array& constant) const;

  Levels& levels_;
  Emitter& emitter_;
  const Field& field_;
  Detail detail_;
  /// Sums with no weights, by the phase's identity. Two that are one register can cancel.
  std::map<std::pair<size_t, Axes>, Scaled> totals_;
};

}  // namespace zinc::planning
