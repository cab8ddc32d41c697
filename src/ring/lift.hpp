// Base conversion: from residues modulo some primes to residues modulo anything else.
#pragma once

#include <array>
#include <optional>

#include "src/ring/rows.hpp"

namespace zinc::ring {

/// numerator / denominator, applied modulo each prime.
struct Ratio {
  Word numerator = 1;
  Word denominator = 1;
  /// More factors of the denominator.
  Basis primes_below = {};
};

/// The primes of one basis, or of two.
class Primes {
 public:
  // NOLINTNEXTLINE(google-explicit-constructor)
  Primes(Basis first, Basis second = {}) : first_(first), second_(second) {}

  [[nodiscard]] size_t size() const { return first_.size() + second_.size(); }
  const PrimeRing& operator[](size_t i) const {
    return i < first_.size() ? first_[i] : second_[i - first_.size()];
  }
  [[nodiscard]] Word product(const Modulus& m) const {
    return m.multiply(ring::product(first_, m), ring::product(second_, m));
  }

 private:
  Basis first_;
  Basis second_;
};

/// The integer polynomial x, with coefficients in (-Q/2, Q/2), that has given residues modulo the
/// primes q_i of Q. It is held as small pieces, so that x modulo anything is one RowSum:
///
///     x = sum_i y_i * (Q/q_i) - v * Q,   y_i = x * (Q/q_i)^-1 mod q_i,   v = round(sum_i y_i/q_i)
///
/// The fractions have 56 bits. So a coefficient within Q/2^48 of either end may come out as the
/// one Q away, the same for every modulus. A single prime needs no v, and is exact.
class Lift {
 public:
  /// Lifts `ratio` times the polynomial whose row for from[i] is rows(i), in form F.
  template <Form F, class Rows>
  static Lift of(Primes from, const Rows& rows, Ratio ratio = {}, size_t threads = 1,
                 Secrecy secrecy = Secrecy::open) {
    Lift lift(from, secrecy);
    lift.set_pieces<F>(rows, ratio, threads);
    lift.sum_fractions(fraction_bits, threads);
    return lift;
  }

  /// Lifts `ratio` times a whole polynomial.
  template <Form F>
  static Lift of(const Poly<F>& a, Ratio ratio = {}) {
    return of<F>(
        basis(a.ring()), [&](size_t i) { return a.row(i); }, ratio, threads(a.ring()), secrecy(a));
  }

  /// The same, or nothing unless all coefficients are within `fraction` of Q. That one bit is all
  /// that its time shows.
  static std::optional<Lift> of_small(const Poly<Coeff>& a, Ratio ratio, double fraction);

  [[nodiscard]] Primes from() const { return from_; }

  /// From several primes: the rows of the y_i and then of v, and their weights in weight * x mod m.
  using Weights = std::array<Word, max_primes + 1>;
  [[nodiscard]] ConstRow pieces() const { return pieces_.words(); }
  [[nodiscard]] Weights weights(const Modulus& m, Word weight = 1) const;

  /// Adds weight * x to a sum modulo m.
  void add_to(RowSum& sum, const Modulus& m, Word weight = 1) const;

  /// out = x, as coefficients modulo the target's modulus.
  void write(const ntt::RowArithmetic& target, Row out, Word weight = 1) const;

 private:
  static constexpr int fraction_bits = 56;

  Lift(Primes from, Secrecy secrecy);

  [[nodiscard]] Row piece(size_t i);
  [[nodiscard]] ConstRow piece(size_t i) const;
  void set_piece(size_t i, ConstRow residues, Ratio ratio);
  /// The last piece becomes sum_i y_i/q_i + 1/2, less this many of its fraction's bits.
  void sum_fractions(int dropped_bits, size_t threads);

  template <Form F, class Rows>
  void set_pieces(const Rows& rows, Ratio ratio, size_t threads) {
    parallel_for(threads, from_.size(), [&](size_t i, size_t) {
      ConstRow residues = rows(i);
      if constexpr (std::same_as<F, Ntt>) {
        from_[i].inverse(piece(i), residues);
        residues = piece(i);
      }
      set_piece(i, residues, ratio);
    });
  }

  Primes from_;
  Buffer pieces_;  // the y_i, then v
};

}  // namespace zinc::ring
