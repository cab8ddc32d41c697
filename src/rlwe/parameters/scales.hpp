// Where CKKS's scale goes, level by level.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include <zinc/rlwe/parameters.hpp>

#include "ntt/word.hpp"

namespace zinc::rlwe {

/// What a sinking scale is steered for.
enum class Steering {
  range,      ///< The room that the chain leaves by itself
  precision,  ///< That of a fresh ciphertext, for a caller that knows how large its values get
};

/// A product turns the scale D into D^2/q, which doubles any distance between D and the primes.
/// Chosen primes make up for that; those of a user's chain do not. So the scale is steered, but
/// only by powers of two. Any two scales of one level then differ by such a power, and adding
/// needs no level. All sizes here are in bits.
///
/// A scale that sinks leaves the values more room at each level, and whoever wrote the chain may
/// count on that. So it is raised only where that room is ample, or where a factor would otherwise
/// be too coarse. A result needs neither: it can stay undivided, and lose nothing at all.
class ScalePlan {
 public:
  /// With check_overflow, this much of the modulus stays empty.
  static constexpr int guard_bits = 30;

  /// The spec needs its scale. Without a depth, it plans for all of the primes.
  explicit ScalePlan(const ParameterSpec& spec);

  /// What these primes hold of a value times its scale.
  [[nodiscard]] double room(size_t primes) const { return room_[primes]; }

  /// The power of two to multiply a product by, if dividing it down to `keep` primes would leave
  /// this scale. It is free: the division's rounding is the same either way.
  [[nodiscard]] int boost(double scale, size_t keep, Steering steering = Steering::range) const;
  /// Whether that would take from the room that the chain counts on. The product is then divided
  /// only once it serves as a factor.
  [[nodiscard]] bool stays_undivided(double scale, size_t keep) const {
    return boost(scale, keep) > std::max(0.0, std::floor(counted_on_[keep] - scale));
  }
  /// The precision that such a product has, where its quotient would have this scale. A large prime
  /// can leave a quotient nothing, but takes no precision from the product.
  [[nodiscard]] double precision_of_undivided(double scale, size_t keep) const;
  /// A multiplier can be encoded at any scale, and a ciphertext from a higher level can arrive at
  /// any. These give the power of two over the other factor's scale that brings the product back.
  [[nodiscard]] int for_multiplier(double scale, size_t primes) const;
  [[nodiscard]] int for_ciphertext(double scale, size_t primes) const;
  /// The most for a multiplier that needs the bits. Its product is small, and needs less room.
  [[nodiscard]] int for_small_multiplier(double scale, size_t primes) const;

  /// Whether the scale has sunk so far that a slot's error may reach 1/16.
  [[nodiscard]] bool is_too_coarse(double scale) const;

  /// How many squarings in a row keep a value of 1 within the room and above the noise.
  [[nodiscard]] size_t squarings() const;
  /// What the last level holds of a value, where the scale is steered, or what bootstrapping takes.
  [[nodiscard]] double range() const;

 private:
  /// Each bit that the free factor has less than a fresh scale is a bit of its precision. So it
  /// gives up `spare` at most.
  [[nodiscard]] int steer(double scale, size_t primes, double spare) const;
  /// As much of a shift upwards as leaves the room that the chain counts on.
  [[nodiscard]] int within_room(int shift, double scale, size_t primes) const;
  void keep_room_of_sinking_scale();

  double scale_;
  double noise_;
  size_t last_;                // the primes of the last level
  std::vector<double> sizes_;  // of each prime
  std::vector<double> room_;   // by the number of primes
  // These are by the number of primes too.
  std::vector<double> ceiling_;     // no scale is raised past it
  std::vector<double> counted_on_;  // nor that of a result past this, which may be infinite
  std::vector<double> factor_;      // nor that of a factor past this
  std::optional<double> bootstrapped_range_;
};

}  // namespace zinc::rlwe
