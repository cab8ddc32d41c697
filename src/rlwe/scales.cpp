#include "src/rlwe/scales.hpp"

#include <algorithm>
#include <cmath>

namespace zinc::rlwe {

ScalePlan::ScalePlan(const ParameterSpec& spec)
    : scale_(std::log2(spec.scale)),
      noise_(std::log2(static_cast<double>(spec.degree)) + 1),
      last_(spec.primes.size() - std::min(spec.depth.value_or(SIZE_MAX), spec.primes.size() - 1)),
      room_{spec.check_overflow ? -1.0 - guard_bits : -1.0},
      ceiling_{0} {
  for (const Word q : spec.primes) {
    sizes_.push_back(std::log2(static_cast<double>(q)));
    room_.push_back(room_.back() + sizes_.back());
    // A chain with no room for its own scale counts on sinking. There, leave 10 bits for the
    // values, unless that is what makes the scale too coarse.
    const double room = room_.back();
    double ceiling =
        room >= scale_ + 3 ? scale_ + 0.5 : std::max(room - 10, std::min(room - 2, noise_ + 6));
    // A square must stay under the next ceiling, since nothing can bring it down.
    if (sizes_.size() > last_ && !is_too_coarse(ceiling_.back()))
      ceiling = std::min(ceiling, (ceiling_.back() + sizes_.back()) / 2);
    ceiling_.push_back(std::min(ceiling, scale_ + 0.5));
  }
}

int ScalePlan::lift(double scale, size_t keep) const {
  return static_cast<int>(std::max(0.0, std::floor(ceiling_[keep] - scale)));
}

int ScalePlan::steer(double scale, size_t keep) const {
  return scale > scale_ ? -static_cast<int>(std::lround(scale - scale_)) : lift(scale, keep);
}

bool ScalePlan::is_too_coarse(double scale) const {
  return scale < std::min(scale_ - 2, noise_ + 4);
}

size_t ScalePlan::squarings() const {
  size_t primes = sizes_.size();
  for (double scale = scale_; primes > 1 && 2 * scale < room_[primes]; --primes) {
    scale = 2 * scale - sizes_[primes - 1];
    scale += lift(scale, primes - 1);
    if (is_too_coarse(scale)) break;
  }
  return sizes_.size() - primes;
}

double ScalePlan::range() const {
  double scale = scale_;
  for (size_t primes = sizes_.size(); primes > last_; --primes) {
    scale = 2 * scale - sizes_[primes - 1];
    scale += steer(scale, primes - 1);
  }
  return room_[last_] - scale;
}

}  // namespace zinc::rlwe
