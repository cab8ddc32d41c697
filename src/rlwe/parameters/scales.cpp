#include "src/rlwe/parameters/scales.hpp"

#include <algorithm>
#include <cmath>

namespace zinc::rlwe {
namespace {

/// A little less than what a first prime of 60 bits leaves above a scale of 40.
constexpr double usual_range = 18;

/// No chain counts on more room than this for a value.
constexpr double ample_range = 128;

/// An undivided product is held to this many bits over the noise, which is an error of about 1e-4.
constexpr double undivided_precision = 13;

int bits_within(double bits) { return static_cast<int>(std::max(0.0, std::floor(bits))); }

}  // namespace

ScalePlan::ScalePlan(const ParameterSpec& spec)
    : scale_(std::log2(spec.scale)),
      noise_(std::log2(static_cast<double>(spec.degree)) + 1),
      last_(spec.primes.size() - std::min(spec.depth.value_or(SIZE_MAX), spec.primes.size() - 1)),
      room_{spec.check_overflow ? -1.0 - guard_bits : -1.0},
      ceiling_{0} {
  if (spec.bootstrapping) bootstrapped_range_ = std::log2(spec.bootstrapping->max_magnitude);
  for (const Word q : spec.primes) {
    sizes_.push_back(std::log2(static_cast<double>(q)));
    room_.push_back(room_.back() + sizes_.back());
    // A higher scale takes from the values' range. Where that is short, precision gets no more than
    // half of what there is, and no more than 15 bits, unless the scale would then be too coarse.
    const double room = room_.back();
    double ceiling = std::max({room - usual_range, std::min((room + noise_) / 2, noise_ + 15),
                               std::min(room - 2, noise_ + 6)});
    // A square must stay under the next ceiling, since nothing can bring it down.
    if (sizes_.size() > last_ && !is_too_coarse(ceiling_.back()))
      ceiling = std::min(ceiling, (ceiling_.back() + sizes_.back()) / 2);
    ceiling_.push_back(std::min(ceiling, scale_ + 0.5));
  }
  keep_room_of_sinking_scale();
}

void ScalePlan::keep_room_of_sinking_scale() {
  // The levels that squarings reach if nothing steers the scale, down to where it means nothing.
  counted_on_.assign(room_.size(), HUGE_VAL);
  double scale = scale_;
  for (size_t primes = sizes_.size(); primes > last_ && 2 * scale < room_[primes]; --primes) {
    scale = 2 * scale - sizes_[primes - 1];
    // The last of them is of use only while it is not divided, and is worth less precision.
    const bool is_last = scale < std::min(scale_ / 2, 16.0);
    const double ample = room_[primes - 1] - (is_last ? ample_range / 2 : ample_range);
    if (scale < scale_ - 0.5) counted_on_[primes - 1] = std::max(scale + 0.5, ample);
    if (is_last) break;
  }
  // A factor's square must leave that room too, but one rescaling must add less than 5e-5 to a
  // slot.
  factor_ = ceiling_;
  for (size_t primes = 2; primes < room_.size(); ++primes) {
    const double root = (counted_on_[primes - 1] + sizes_[primes - 1]) / 2;
    factor_[primes] = std::min(ceiling_[primes], std::max(root, noise_ + 14.5));
    counted_on_[primes] = std::min(counted_on_[primes], std::max(root, factor_[primes]));
  }
}

int ScalePlan::boost(double scale, size_t keep, Steering steering) const {
  return bits_within((steering == Steering::range ? factor_ : ceiling_)[keep] - scale);
}

double ScalePlan::precision_of_undivided(double scale, size_t keep) const {
  const double factor = (scale + sizes_[keep]) / 2;
  return std::max(scale, std::min(factor, noise_ + undivided_precision));
}

int ScalePlan::steer(double scale, size_t primes, double spare) const {
  const double product = 2 * scale - sizes_[primes - 1];
  if (product <= scale_) {
    // It is no coarser than a fresh ciphertext, while that leaves the values 10 bits.
    const double up =
        std::min({scale_ - scale, scale_ - product, room_[primes - 1] - 10 - product});
    return std::max(boost(product, primes - 1, Steering::precision),
                    static_cast<int>(std::lround(up)));
  }
  const double most = std::max(std::floor(scale - scale_ + spare), 0.0);
  return -static_cast<int>(std::min(std::round(product - scale_), most));
}

int ScalePlan::within_room(int shift, double scale, size_t primes) const {
  const double product = 2 * scale - sizes_[primes - 1];
  return product + shift <= counted_on_[primes - 1]
             ? shift
             : std::min(shift, bits_within(counted_on_[primes - 1] - product));
}

int ScalePlan::for_ciphertext(double scale, size_t primes) const {
  return within_room(steer(scale, primes, 1), scale, primes);
}

int ScalePlan::for_multiplier(double scale, size_t primes) const {
  return within_room(for_small_multiplier(scale, primes), scale, primes);
}

int ScalePlan::for_small_multiplier(double scale, size_t primes) const {
  // Its rounding is far finer than a ciphertext's, so it has more to give where the range needs it.
  const int shift = steer(scale, primes, 1);
  const double range = room_[primes - 1] - (2 * scale - sizes_[primes - 1] + shift);
  return range >= usual_range ? shift : steer(scale, primes, 8);
}

bool ScalePlan::is_too_coarse(double scale) const {
  return scale < std::min(scale_ - 2, noise_ + 4);
}

size_t ScalePlan::squarings() const {
  size_t primes = sizes_.size();
  for (double scale = scale_; primes > 1 && 2 * scale < room_[primes]; --primes) {
    scale = 2 * scale - sizes_[primes - 1];
    scale += boost(scale, primes - 1, Steering::precision);
    if (is_too_coarse(scale)) break;
  }
  return sizes_.size() - primes;
}

double ScalePlan::range() const {
  if (bootstrapped_range_) return *bootstrapped_range_;
  double scale = scale_;
  for (size_t primes = sizes_.size(); primes > last_; --primes) {
    if (primes < sizes_.size()) scale += boost(scale, primes);
    scale = 2 * scale - sizes_[primes - 1] + for_multiplier(scale, primes);
  }
  return room_[last_] - scale;
}

}  // namespace zinc::rlwe
