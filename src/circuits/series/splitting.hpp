// How a polynomial splits into sums of products, at the least depth and with few key switches.
//
// B_k is the k-th polynomial of the Basis. A polynomial of low degree is a weighted sum of those.
// Any other is q * B_g + r, where g is the largest power of two in its degree. Only q must be
// finished, one level ahead; the terms of r join the same sum, and share its key switch and its
// rescaling.
#pragma once

#include <algorithm>
#include <map>
#include <utility>

#include "src/circuits/series/chebyshev.hpp"

namespace zinc::circuits {

enum class Basis {
  powers,     ///< x^k
  chebyshev,  ///< T_k(x)
  /// i^k * T_k(u) at x = i*u. In these exp(a*x) has real coefficients.
  imaginary_chebyshev
};

/// The first g of a split, where 2^k is the largest power of two in the degree.
enum class FirstGiant {
  largest,  ///< 2^k
  /// That, or 2^(k-1) if it takes fewer key switches at the same depth: B_(2^k) is then not made.
  cheapest
};

/// A list of sums. The first stands for x, each other one reads earlier ones, and the last is the
/// polynomial.
template <class Number>
class Splitting {
 public:
  /// weight * first, or weight * first * second.
  struct Term {
    Number weight;
    size_t first;  ///< Some B_k.
    /// In a power it is another power. Elsewhere it is a q, which no other term reads.
    std::optional<size_t> second = {};
  };

  struct Sum {
    /// The levels spent since x, once it is finished.
    size_t depth;
    std::vector<Term> terms = {};
    Number constant = 0;
  };

  /// Of sum(c[k] * B_k(x)), whose degree is at least 1.
  Splitting(Basis basis, std::vector<Number> c, FirstGiant first = FirstGiant::largest)
      : Splitting(basis, c, SIZE_MAX) {
    const size_t degree = last_nonzero(c);
    const size_t g = std::bit_floor(degree);
    if (first == FirstGiant::largest || g < 4 || degree >= g + g / 2) return;
    Splitting lower(basis, std::move(c), g / 2);
    if (lower.key_switches() < key_switches()) *this = std::move(lower);
  }

  [[nodiscard]] const std::vector<Sum>& sums() const { return sums_; }
  /// One for each sum that has a product.
  [[nodiscard]] size_t key_switches() const {
    const auto is_product = [](const Term& term) { return term.second.has_value(); };
    return static_cast<size_t>(std::ranges::count_if(
        sums_, [&](const Sum& sum) { return std::ranges::any_of(sum.terms, is_product); }));
  }

 private:
  Splitting(Basis basis, std::vector<Number> c, size_t largest_g)
      : basis_(basis), baby_degree_(size_t{1} << levels_of_degree(last_nonzero(c)) / 2) {
    const size_t depth = levels_of_degree(last_nonzero(c));
    split(std::move(c), depth, largest_g);
  }

  static size_t depth_of(size_t k) { return levels_of_degree(k - 1); }

  size_t append(Sum sum) {
    sums_.push_back(std::move(sum));
    return sums_.size() - 1;
  }

  /// The degree is from 1 to 2^depth - 1.
  size_t split(std::vector<Number> c, size_t depth, size_t largest_g = SIZE_MAX) {
    Sum sum{depth};
    for (size_t degree = last_nonzero(c); degree > 0; degree = last_nonzero(c)) {
      if (degree <= baby_degree_ && depth_of(degree) < depth) {
        sum.terms.push_back({std::exchange(c[degree], 0), power(degree)});
        continue;
      }
      const size_t g = std::min(std::bit_floor(degree), largest_g);
      const size_t giant = power(g);
      std::vector<Number> q = divide(c, degree, g);
      sum.terms.push_back(q.size() == 1 ? Term{q[0], giant}
                                        : Term{1, giant, split(std::move(q), depth - 1)});
    }
    sum.constant = c[0];
    return append(std::move(sum));
  }

  /// The sign in B_(g+j) = 2 * B_g * B_j -+ B_(g-j), for a j up to g.
  [[nodiscard]] Number sign(size_t j) const {
    return basis_ == Basis::imaginary_chebyshev && j % 2 == 1 ? 1 : -1;
  }

  /// Leaves r in c, and returns q. The degree is below 3g.
  std::vector<Number> divide(std::vector<Number>& c, size_t degree, size_t g) const {
    std::vector<Number> q;
    for (size_t j = 0; g + j <= degree; ++j) {
      q.push_back(std::exchange(c[g + j], 0));
      if (basis_ == Basis::powers || j == 0) continue;
      c[std::max(g, j) - std::min(g, j)] += sign(std::min(g, j)) * q[j];
      q[j] *= 2;
    }
    return q;
  }

  /// B_k, at the least depth.
  size_t power(size_t k) {
    if (const auto found = powers_.find(k); found != powers_.end()) return found->second;
    const size_t g = std::bit_ceil(k) / 2;
    const bool is_chebyshev = basis_ != Basis::powers;
    Sum sum{depth_of(k), {{static_cast<Number>(is_chebyshev ? 2 : 1), power(g), power(k - g)}}};
    if (is_chebyshev && 2 * g != k) sum.terms.push_back({sign(k - g), power(2 * g - k)});
    if (is_chebyshev && 2 * g == k) sum.constant = sign(g);
    return powers_[k] = append(std::move(sum));
  }

  Basis basis_;
  size_t baby_degree_;
  std::vector<Sum> sums_{Sum{0}};
  std::map<size_t, size_t> powers_{{1, 0}};  // by k
};

}  // namespace zinc::circuits
