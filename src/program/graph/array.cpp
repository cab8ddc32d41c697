#include "src/program/graph/array.hpp"

#include <cmath>
#include <iterator>

#include "ntt/checkpoint.hpp"

namespace zinc::planning {

bool has(const Axes& axes, size_t id) { return std::ranges::count(axes, id, &Axis::id) != 0; }

Axes joined(const Axes& a, const Axes& b) {
  Axes result;
  std::ranges::set_union(a, b, std::back_inserter(result), {}, &Axis::id, &Axis::id);
  return result;
}

Axes common(const Axes& a, const Axes& b) { return without(a, without(a, b)); }

Axes without(const Axes& a, const Axes& b) {
  Axes result = a;
  std::erase_if(result, [&](Axis axis) { return has(b, axis.id); });
  return result;
}

size_t count(const Axes& axes) {
  size_t product = 1;
  for (const Axis axis : axes) {
    if (__builtin_mul_overflow(product, axis.size, &product)) return SIZE_MAX;
  }
  return product;
}

size_t stride_in(const Axes& axes, size_t id) {
  size_t stride = 1;
  for (const Axis axis : axes) {
    if (axis.id == id) return stride;
    stride *= axis.size;
  }
  return 0;
}

Array::Array(Axes axes, std::vector<Real> values) : axes_(std::move(axes)), scalar_(values.at(0)) {
  checkpoint();
  if (!axes_.empty()) values_ = std::make_shared<const std::vector<Real>>(std::move(values));
}

Array Array::as_if_along(const Axes& more) const {
  Array result = *this;
  result.claimed_ = std::make_shared<const Axes>(joined(axes(), more));
  return result;
}

size_t Array::stride(size_t id) const { return stride_in(axes_, id); }

Walk::Walk(const Axes& all, std::initializer_list<const Axes*> arrays)
    : all_(all), strides_(std::max<size_t>(all.size(), 1)), position_(all.size()) {
  for (size_t j = 0; j < all.size(); ++j) {
    for (size_t k = 0; const Axes* axes : arrays) strides_[j].at(k++) = stride_in(*axes, all[j].id);
  }
}

bool Walk::next_row() {
  since_checkpoint_ += row_length();
  if (since_checkpoint_ >= steps_between_checkpoints) {
    since_checkpoint_ = 0;
    checkpoint();
  }
  for (size_t j = 1; j < all_.size(); ++j) {
    const bool wraps = ++position_[j] == all_[j].size;
    for (size_t k = 0; k < most_arrays; ++k)
      start_[k] += strides_[j][k] - (wraps ? all_[j].size * strides_[j][k] : 0);
    if (!wraps) return true;
    position_[j] = 0;
  }
  return false;
}

namespace {

bool is_constant_along(const Array& a, Axis axis) {
  const std::span<const Real> values = a.values();
  const size_t stride = a.stride(axis.id);
  for (size_t block = 0; block < values.size(); block += stride * axis.size) {
    for (size_t i = block + stride; i < block + stride * axis.size; ++i) {
      if (values[i] != values[i - stride]) return false;
    }
  }
  return true;
}

}  // namespace

Array compact(const Array& a) {
  Axes varying = a.own_axes();
  std::erase_if(varying, [&](Axis axis) { return is_constant_along(a, axis); });
  if (varying.size() == a.own_axes().size()) return a;
  return {varying, spelled_out(a, varying)};
}

Array operator+(const Array& a, const Array& b) {
  return a.is(0) ? b : b.is(0) ? a : each(std::plus<Real>(), a, b);
}

Array operator-(const Array& a, const Array& b) {
  // As for the two ends of a constant's range.
  if (a.is_copy_of(b)) return 0;
  return b.is(0) ? a : each(std::minus<Real>(), a, b);
}

Array operator*(const Array& a, const Array& b) { return contracted(a, b, {}); }

Array operator/(const Array& a, const Array& b) {
  return b.is(1) ? a : each([](Real x, Real y) { return x == 0 ? 0 : x / y; }, a, b);
}

Array magnitude(const Array& a) {
  return each([](Real x) { return std::abs(x); }, a);
}

Array lesser(const Array& a, const Array& b) {
  return each([](Real x, Real y) { return std::min(x, y); }, a, b);
}

Array greater_of(const Array& a, const Array& b) {
  return each([](Real x, Real y) { return std::max(x, y); }, a, b);
}

Array contracted(const Array& a, const Array& b, const Axes& along) {
  if (a.is(0) || b.is(0)) return 0;
  if (along.empty() && (a.is(1) || b.is(1))) return a.is(1) ? b : a;
  return summed(along, std::multiplies<Real>(), a, b);
}

Array absolute_totals(const Array& a, const Axes& along) {
  return summed(
      along, [](Real x) { return std::abs(x); }, a);
}

Array contracted_integers(const Array& a, const Array& b, const Axes& along) {
  const auto word_of = [](Real x) {
    return std::abs(x) <= 0x1p63L ? static_cast<Word>(std::abs(x)) * (x < 0 ? ~Word{0} : 1) : 0;
  };
  return contracted_words(
      a, b, along, [&](Word& sum, Real x, Real y) { sum += word_of(x) * word_of(y); },
      [](Word sum, Word n) { return static_cast<Real>(static_cast<std::int64_t>(sum * n)); });
}

Real lowest(const Array& a) { return std::ranges::min(a.values()); }
Real highest(const Array& a) { return std::ranges::max(a.values()); }

Real largest(const Array& a) {
  Real result = 0;
  for (const Real x : a.values()) {
    if (std::isnan(x)) return HUGE_VALL;
    result = std::max(result, std::abs(x));
  }
  return result;
}

std::vector<Real> spelled_out(const Array& a, const Axes& axes) {
  std::vector<Real> result;
  result.reserve(count(axes));
  const std::span<const Real> values = a.values();
  Walk walk(axes, {&a.own_axes()});
  do {
    for (size_t i = 0; i < walk.row_length(); ++i) result.push_back(values[walk.index(0, i)]);
  } while (walk.next_row());
  return result;
}

}  // namespace zinc::planning
