// Plain arrays whose axes have names, so that any two broadcast against each other.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

#include "ntt/word.hpp"

namespace zinc::planning {

/// It holds every double, and every 64-bit integer.
using Real = long double;
static_assert(std::numeric_limits<Real>::digits >= 64);

inline double as_double(size_t n) { return static_cast<double>(n); }

/// A program names an axis by its place from the last one, as NumPy lines them up. A circuit names
/// it by its dimension.
struct Axis {
  size_t id;
  size_t size;

  auto operator<=>(const Axis&) const = default;
};

/// In ascending order unless a comment says otherwise. None has the size 1.
using Axes = std::vector<Axis>;

bool has(const Axes& axes, size_t id);
Axes joined(const Axes& a, const Axes& b);
Axes common(const Axes& a, const Axes& b);
Axes without(const Axes& a, const Axes& b);
/// The product of the sizes, or SIZE_MAX if that is less.
size_t count(const Axes& axes);

/// The first axis varies fastest. Along an axis that it lacks, an array is constant. It never
/// changes, and copies are cheap.
class Array {
 public:
  Array(Real value = 0) : scalar_(value) {}  // NOLINT(google-explicit-constructor)
  Array(Axes axes, std::vector<Real> values);

  /// A sketch: it claims to vary along these axes too, and so does what is computed from it.
  [[nodiscard]] Array as_if_along(const Axes& more) const;

  [[nodiscard]] const Axes& axes() const { return claimed_ ? *claimed_ : axes_; }
  /// Those that values() has. Only a sketch has others.
  [[nodiscard]] const Axes& own_axes() const { return axes_; }
  [[nodiscard]] std::span<const Real> values() const {
    return values_ ? std::span(*values_) : std::span(&scalar_, 1);
  }
  [[nodiscard]] bool is_scalar() const { return axes().empty(); }
  [[nodiscard]] bool is(Real value) const { return is_scalar() && scalar_ == value; }
  /// Whether it is a copy of that, which is quicker to see than that they are equal.
  [[nodiscard]] bool is_copy_of(const Array& other) const {
    return values_ && values_ == other.values_ && axes() == other.axes();
  }
  /// The first value.
  [[nodiscard]] Real scalar() const { return values()[0]; }
  /// How far apart its values are along an axis: 0 if it lacks that.
  [[nodiscard]] size_t stride(size_t id) const;

 private:
  Axes axes_;
  Real scalar_ = 0;
  std::shared_ptr<const std::vector<Real>> values_;
  std::shared_ptr<const Axes> claimed_;
};

/// The same for an array with these axes, in any order.
size_t stride_in(const Axes& axes, size_t id);

/// Goes through all positions of some axes, a row of the first one at a time, and keeps an index
/// into each of several arrays.
class Walk {
 public:
  static constexpr size_t most_arrays = 6;
  using Indices = std::array<size_t, most_arrays>;

  Walk(const Axes& all, std::initializer_list<const Axes*> arrays);

  [[nodiscard]] size_t row_length() const { return all_.empty() ? 1 : all_[0].size; }
  [[nodiscard]] size_t index(size_t array, size_t in_row) const {
    return start_[array] + in_row * strides_[0][array];
  }
  /// False after the last row.
  bool next_row();

 private:
  Axes all_;
  std::vector<Indices> strides_;
  std::vector<size_t> position_;
  Indices start_{};
  size_t since_checkpoint_ = 0;
};

/// Without the axes along which it is constant.
Array compact(const Array& a);

/// The result of a sum along these axes, as a sketch if an operand is one.
template <std::same_as<Array>... Arrays>
Array with_claims(Array result, const Axes& along, const Arrays&... operands) {
  const auto claim = [&](const Array& a) {
    if (a.axes().size() > a.own_axes().size())
      result = result.as_if_along(without(a.axes(), along));
  };
  (claim(operands), ...);
  return result;
}

/// The sum of f(a, b, ...) along these axes, for arrays a, b, ...
template <class F, std::same_as<Array>... Arrays>
Array summed(const Axes& along, const F& f, const Arrays&... arrays) {
  Axes all;
  ((all = joined(all, arrays.own_axes())), ...);
  const auto repeats = static_cast<Real>(count(without(along, all)));
  if (all.empty()) return with_claims(repeats * f(arrays.scalar()...), along, arrays...);
  Axes kept = without(all, along);
  // A Real is slow to store, so each is stored as seldom as may be.
  const bool is_sum = kept.size() < all.size();
  std::vector<Real> sums(is_sum ? count(kept) : 0);
  sums.reserve(count(kept));
  const std::array values{arrays.values().data()...};
  Walk walk(all, {&arrays.own_axes()..., &kept});
  [&]<size_t... k>(std::index_sequence<k...>) {
    const size_t length = walk.row_length();
    const std::array steps{(walk.index(k, 1) - walk.index(k, 0))...};
    do {
      const std::array row{(values[k] + walk.index(k, 0))...};
      const auto term = [&](size_t i) { return repeats * f(row[k][i * steps[k]]...); };
      const size_t first = walk.index(sizeof...(k), 0);
      if (!is_sum) {
        for (size_t i = 0; i < length; ++i) sums.push_back(0 + term(i));
      } else if (walk.index(sizeof...(k), 1) != first) {
        for (size_t i = 0; i < length; ++i) sums[first + i] += term(i);
      } else {
        Real sum = sums[first];
        for (size_t i = 0; i < length; ++i) sum += term(i);
        sums[first] = sum;
      }
    } while (walk.next_row());
  }
  (std::index_sequence_for<Arrays...>());
  return with_claims(compact({std::move(kept), std::move(sums)}), along, arrays...);
}

/// f(a, b, ...), element by element.
template <class F, std::same_as<Array>... Arrays>
Array each(const F& f, const Arrays&... arrays) {
  return summed({}, f, arrays...);
}

Array operator+(const Array& a, const Array& b);
Array operator-(const Array& a, const Array& b);
Array operator*(const Array& a, const Array& b);
/// 0 / 0 is 0.
Array operator/(const Array& a, const Array& b);
Array magnitude(const Array& a);
Array lesser(const Array& a, const Array& b);
Array greater_of(const Array& a, const Array& b);
/// The sum of a * b along these axes.
Array contracted(const Array& a, const Array& b, const Axes& along);
/// The sum of the magnitudes.
Array absolute_totals(const Array& a, const Axes& along);
/// The same as contracted() for integers, modulo 2^64. So a result that fits is exact, however
/// large its terms are.
Array contracted_integers(const Array& a, const Array& b, const Axes& along);

/// For one sum of words for each element of the result: add(sum, x, y) takes in a term, and
/// finish(sum, n) gives the value of n times that sum.
template <class Add, class Finish>
Array contracted_words(const Array& a, const Array& b, const Axes& along, const Add& add,
                       const Finish& finish) {
  const Axes all = joined(a.own_axes(), b.own_axes());
  const Axes kept = without(all, along);
  std::vector<Word> sums(count(kept));
  Walk walk(all, {&a.own_axes(), &b.own_axes(), &kept});
  do {
    for (size_t i = 0; i < walk.row_length(); ++i)
      add(sums[walk.index(2, i)], a.values()[walk.index(0, i)], b.values()[walk.index(1, i)]);
  } while (walk.next_row());
  const Word repeats = count(without(along, all));
  std::vector<Real> values;
  values.reserve(sums.size());
  for (const Word sum : sums) values.push_back(finish(sum, repeats));
  return with_claims(compact({kept, std::move(values)}), along, a, b);
}

Real lowest(const Array& a);
Real highest(const Array& a);
/// The largest magnitude. It is infinite if there is a NaN.
Real largest(const Array& a);

/// All of its values, for these axes in any order. They must include its own.
std::vector<Real> spelled_out(const Array& a, const Axes& axes);

}  // namespace zinc::planning
