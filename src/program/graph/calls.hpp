// What the calls on expressions have in common.
#pragma once

#include "src/program/graph/recorder.hpp"

namespace zinc::planning {

/// A step's result.
struct Operand {
  explicit Operand(const detail::Step& of)
      : step(of),
        shape(recorder_of(of).graph().steps[of.index].shape),
        value(recorder_of(of), recorder_of(of).graph().steps[of.index].node.value()) {}

  /// The step that has this result, in the same program.
  [[nodiscard]] detail::Step then(std::string_view name, Shape result_shape, Formula result) const {
    return {step.program,
            recorder_of(step).add_step(std::string(name), std::move(result_shape), result.index())};
  }

  /// The place of an axis from the first. Throws "cannot <action>: ..." if there is none.
  [[nodiscard]] size_t place_of(std::ptrdiff_t axis, std::string_view action) const {
    const auto rank = static_cast<std::ptrdiff_t>(shape.size());
    if (axis < -rank || axis >= rank)
      reject("cannot ", action, ": the shape ", describe(shape), " has no axis ", axis);
    return static_cast<size_t>(axis < 0 ? axis + rank : axis);
  }
  [[nodiscard]] Axis axis_at(size_t place) const {
    return {shape.size() - 1 - place, shape[place]};
  }

  /// Throws "cannot <action>: ..." unless both are of one program.
  void check_beside(const Operand& other, std::string_view action) const {
    if (&recorder_of(step) == &recorder_of(other.step)) return;
    reject("cannot ", action,
           ": the expressions belong to different programs; make all inputs and ",
           "constants with one Program");
  }

  detail::Step step;
  Shape shape;
  Formula value;
};

/// The same elements in the same order, in another shape.
Formula reshaped(Formula x, const Shape& from, const Shape& to);

}  // namespace zinc::planning
