// The rulebook: what each step does to a ciphertext's header.
//
// Every operation, circuit and bootstrapping is made of these steps, and no other code makes a
// header. No rule touches a ciphertext's polynomials, so all of those can run on headers alone; see
// dry_run.hpp. The rules say what a step gives. Which steps to take, and which scaling to aim for,
// is for each scheme to say, in rules.hpp.
#pragma once

#include "src/rlwe/encryption/encoded.hpp"

namespace zinc::schemes {

/// What the rules read of a plain multiplier.
struct Multiplier {
  rlwe::Scaling scaling = {};
  /// As in a Header.
  bool has_underflowed = false;
  bool is_real = false;
  /// For the noise estimate: its coefficients as signed words, or else its constant one. If there
  /// are fewer than N, they are evenly spaced, with zeros between them.
  Buffer coefficients = {};
  std::int64_t constant = 0;
};

/// How a message was rounded to integers; see Dither.
enum class Rounding { nearest, dithered };

/// Unless a rule says otherwise, its result has the origin, the primes, the scaling, the level and
/// the marks of its first operand, and is no longer seeded or just bootstrapped. Its callers round
/// to nearest.
class Rulebook {
 public:
  using Header = rlwe::Header;
  using Scaling = rlwe::Scaling;
  using MaskHash = rlwe::MaskHash;

  /// The context is that of the keys, whose sigma counts in the noise of a key switch.
  explicit Rulebook(const rlwe::Context& context) : context_(context) {}

  // Encryption. `mask` stands for the new ciphertext's mask.

  [[nodiscard]] Header public_encryption(const rlwe::Origin& origin, size_t primes, Scaling scaling,
                                         MaskHash mask) const;
  [[nodiscard]] Header secret_encryption(const rlwe::Origin& origin, size_t primes, Scaling scaling,
                                         MaskHash mask, const random::Seed& mask_seed) const;
  /// An encryption of zero, with a message put into it. It stays seeded.
  [[nodiscard]] Header holding(Header zero, const rlwe::Encoded& message, Rounding rounding) const;
  /// The same in place, for a pool: copying a header would be a tenth of its time.
  void put(const rlwe::Encoded& message, Rounding rounding, Header& zero) const;
  /// With new errors added to both parts.
  [[nodiscard]] Header with_errors(const Header& a, MaskHash errors) const;

  // Linear steps.

  /// a + b or a - b, which have the same primes and scaling.
  [[nodiscard]] Header sum(const Header& a, const Header& b,
                           rlwe::Sign sign = rlwe::Sign::plus) const;
  /// With a plaintext added or subtracted. It stays seeded.
  [[nodiscard]] Header sum(Header a, const rlwe::Encoded& addend) const;
  /// Times an integer, which is part of the values or of the scaling.
  [[nodiscard]] static Header multiple(const Header& a, std::int64_t factor, Scaling scaling);
  /// Zero, with a's shape.
  [[nodiscard]] static Header zero(const Header& a);

  // Products. Each spends a level, and awaits its division.

  [[nodiscard]] Scaling product(Scaling a, Scaling b) const;
  [[nodiscard]] Scaling quotient(Scaling a, Scaling b) const;
  /// The tensor product of two parts and two parts, on a's primes.
  [[nodiscard]] Header product(const Header& a, const Header& b) const;
  [[nodiscard]] Header product(const Header& a, const Multiplier& b) const;
  /// A sum of products that was planned ahead has the level and the scaling of its plan.
  [[nodiscard]] static Header as_planned(Header a, size_t spent, Scaling scaling);
  /// A ciphertext of a Plan, whose bounds take the place of its levels and of its noise estimate.
  [[nodiscard]] static Header in_plan(Header a, Scaling scaling);

  // Key switches. `key` is the hash of the key's mask.

  [[nodiscard]] Header relinearized(const Header& a, MaskHash key) const;
  /// Under X -> X^g, and switched back.
  [[nodiscard]] Header rotated(const Header& a, Word g, MaskHash key) const;
  /// The same, with the division by P left to mod_down().
  [[nodiscard]] Header rotated_extended(const Header& a, Word g, MaskHash key) const;
  [[nodiscard]] Header mod_down(const Header& a) const;
  /// Under another secret. It stays just bootstrapped.
  [[nodiscard]] Header rekeyed(const Header& a, const std::optional<KeyId>& owner,
                               MaskHash key) const;
  /// For the result of adding up all rotations of a ciphertext.
  [[nodiscard]] static Header summed_over_slots(Header a);

  // Changes of the modulus.

  /// Divided by all of its primes but the first `keep`.
  [[nodiscard]] Header divided(const Header& a, size_t keep, Scaling scaling) const;
  /// Without those primes, and not divided.
  [[nodiscard]] static Header truncated(const Header& a, size_t keep);

  // Steps that only CKKS takes.

  /// The same values at another scale, or other values in the same polynomials.
  [[nodiscard]] static Header at_scale(const Header& a, double scale);
  /// Under the context of one step of bootstrapping, with these primes. It has no history there.
  [[nodiscard]] static Header moved(const Header& a, const rlwe::Origin& origin, size_t primes);
  /// With all primes of the origin, at its scale.
  [[nodiscard]] static Header bootstrapped(const Header& a, const rlwe::Origin& origin);

  /// The same ciphertext, once it is known to belong to this origin too.
  [[nodiscard]] static Header owned_by(Header a, const rlwe::Origin& origin);

 private:
  [[nodiscard]] rlwe::NoiseEstimator estimator() const { return rlwe::NoiseEstimator(context_); }
  [[nodiscard]] Header switched(const Header& a, MaskHash key) const;

  const rlwe::Context& context_;
};

}  // namespace zinc::schemes
