// Plain arrays whose axes have names, so that any two broadcast against each other.
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <utility>
#include <vector>

#include "ntt/word.hpp"

namespace zinc::planning {

/// It holds every double, and every 64-bit integer.
using Real = long double;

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

  [[nodiscard]] const Axes& axes() const { return axes_; }
  [[nodiscard]] std::span<const Real> values() const {
    return values_ ? std::span(*values_) : std::span(&scalar_, 1);
  }
  [[nodiscard]] bool is_scalar() const { return axes_.empty(); }
  [[nodiscard]] bool is(Real value) const { return is_scalar() && scalar_ == value; }
  /// The first value.
  [[nodiscard]] Real scalar() const { return values()[0]; }
  /// How far apart its values are along an axis: 0 if it lacks that.
  [[nodiscard]] size_t stride(size_t id) const;

 private:
  Axes axes_;
  Real scalar_ = 0;
  std::shared_ptr<const std::vector<Real>> values_;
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
};

/// Without the axes along which it is constant.
Array compact(const Array& a);

/// The sum of f(a, b, ...) along these axes, for arrays a, b, ...
template <class F, std::same_as<Array>... Arrays>
Array summed(const Axes& along, const F& f, const Arrays&... arrays) {
  Axes all;
  ((all = joined(all, arrays.axes())), ...);
  const auto repeats = static_cast<Real>(count(without(along, all)));
  if (all.empty()) return repeats * f(arrays.scalar()...);
  Axes kept = without(all, along);
  std::vector<Real> sums(count(kept));
  const std::array values{arrays.values().data()...};
  Walk walk(all, {&arrays.axes()..., &kept});
  [&]<size_t... k>(std::index_sequence<k...>) {
    do {
      for (size_t i = 0; i < walk.row_length(); ++i)
        sums[walk.index(sizeof...(k), i)] += repeats * f(values[k][walk.index(k, i)]...);
    } while (walk.next_row());
  }
  (std::index_sequence_for<Arrays...>());
  return compact({std::move(kept), std::move(sums)});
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

Real lowest(const Array& a);
Real highest(const Array& a);
/// The largest magnitude. It is infinite if there is a NaN.
Real largest(const Array& a);

/// All of its values, for these axes in any order. They must include its own.
std::vector<Real> spelled_out(const Array& a, const Axes& axes);

}  // namespace zinc::planning
