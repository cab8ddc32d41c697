// The levels that a circuit goes down, counted from the top. A level is one prime, or several.
#pragma once

#include <functional>
#include <optional>

#include <zinc/rlwe/parameters.hpp>

#include "src/program/graph/array.hpp"
#include "src/ring/primes.hpp"

namespace zinc::planning {

class Chain {
 public:
  struct Level {
    Real divisor;
    /// What the worth of a unit of the phase is multiplied by: the divisor in CKKS, the same modulo
    /// t in BGV, and 1 in BFV.
    Real factor;
    std::vector<Word> primes = {};
  };

  /// A trial, which has no primes. Each division is by just what it asks for, and needs() has the
  /// most that was asked at each level.
  static Chain trial(SchemeId scheme, const ParameterSpec& ring);
  /// With primes for what a trial needed, and with more if they are asked for.
  static Chain for_needs(SchemeId scheme, const ParameterSpec& ring, std::span<const Real> needs);
  /// The primes of existing parameters, in levels of at least this size.
  static Chain existing(SchemeId scheme, const ParameterSpec& spec, Real least);

  /// The same, in levels of about the sizes that a trial needed. That serves a chain that a plan
  /// made.
  static Chain fitted(SchemeId scheme, const ParameterSpec& spec, std::span<const Real> needs);

  [[nodiscard]] bool is_trial() const { return kind_ == Kind::trial; }
  /// Whether its levels are as large as the circuit needs them.
  [[nodiscard]] bool adapts() const { return kind_ != Kind::existing; }
  /// Whether they never run out, and the rest of the modulus is yet to be chosen.
  [[nodiscard]] bool is_open() const { return kind_ == Kind::trial || kind_ == Kind::made; }
  [[nodiscard]] bool has(size_t level) const { return is_open() || level < levels_.size(); }
  [[nodiscard]] size_t size() const { return levels_.size(); }
  [[nodiscard]] const std::vector<Level>& levels() const { return levels_; }
  [[nodiscard]] std::vector<Real> needs() const;
  /// The product of the levels from this one on.
  [[nodiscard]] Real below(size_t level) const;

  /// For a division that would like to be by `need`. Needs has(level).
  Level at(size_t level, Real need);

  /// As few primes as have this product or more, each once in the chain. None has more bits than
  /// `most_bits`, but for the last place.
  std::vector<Word> take_primes(Real product, int most_bits = Modulus::max_bits);
  /// No prime is smaller: there are too few.
  [[nodiscard]] Real least_prime() const;

 private:
  enum class Kind { trial, made, fitted, existing };

  Chain(Kind kind, SchemeId scheme, const ParameterSpec& spec);
  /// Takes levels of existing primes, while least_at(level) gives their least size.
  void group(const ParameterSpec& spec, const std::function<std::optional<Real>(size_t)>& least_at);
  [[nodiscard]] Level level_of(std::vector<Word> primes) const;

  Kind kind_;
  SchemeId scheme_;
  size_t degree_;
  Word t_;
  ring::PrimeSource source_;
  std::vector<Level> levels_;
};

}  // namespace zinc::planning
