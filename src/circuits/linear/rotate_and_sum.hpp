// Rotate and add: from values that repeat with a long period to their sums, with a short one.
#pragma once

#include "schemes/rotations.hpp"
#include "src/circuits/linear/checked_route.hpp"
#include "src/circuits/linear/layout.hpp"

namespace zinc::circuits {

/// Each position gets the sum of those of the long period that equal it modulo the short one.
template <Scheme S>
class RotateAndSum {
 public:
  /// Throws "cannot <action>: ..." unless the keys can do it.
  RotateAndSum(const rlwe::EvaluationKeys& keys, size_t long_period, size_t short_period,
               std::string_view action)
      : keys_(keys), action_(action) {
    const Cycle cycle(keys.origin.context->degree(), long_period);
    for (size_t offset = short_period; offset < long_period; offset *= 2) {
      elements_.push_back(cycle.element(offset));
      // Each step doubles the positions over which the noise of all earlier ones is summed.
      switches_ = 2 * switches_ + checked_route(keys, elements_.back(), action).size();
    }
  }

  void apply(rlwe::Ciphertext<typename S::Form>& x) const {
    const schemes::Rotations<S> rotations(keys_);
    rotations.check_noise(x, switches_, action_);
    rotations.add_rotated(x, elements_);
  }

 private:
  const rlwe::EvaluationKeys& keys_;
  std::string_view action_;
  std::vector<Word> elements_;
  size_t switches_ = 0;
};

}  // namespace zinc::circuits
