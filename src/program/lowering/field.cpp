#include "src/program/lowering/field.hpp"

#include <cmath>

#include "ntt/checkpoint.hpp"

namespace zinc::planning {

Word Field::residue(Real x) const {
  const Word size = t_->reduce(static_cast<Word>(std::abs(x)));
  return x < 0 ? t_->negate(size) : size;
}

Array Field::plus(const Array& a, const Array& b) const {
  if (!t_) return a + b;
  return each([&](Real x, Real y) { return sum_of(x, y); }, a, b);
}

Array Field::minus(const Array& a, const Array& b) const { return t_ ? plus(a, b * -1) : a - b; }

Array Field::times(const Array& a, const Array& b, const Axes& along) const {
  if (!t_) return contracted(a, b, along);
  if (a.is(0) || b.is(0)) return 0;
  return contracted_words(
      a, b, along,
      [&](Word& sum, Real x, Real y) { sum = t_->add(sum, t_->multiply(residue(x), residue(y))); },
      [&](Word sum, Word n) { return centred(t_->multiply(sum, t_->reduce(n))); });
}

Array Field::over(const Array& a, const Array& b) const {
  if (!t_) return a / b;
  if (a.is(0)) return 0;
  const auto inverse = [&](Real x) {
    return residue(x) == 0 ? 0 : centred(t_->inverse(residue(x)));
  };
  return times(a, each(inverse, b));
}

std::vector<std::int64_t> Field::interpolated(std::span<const Real> values, Real first) const {
  const Modulus& t = *t_;
  // Newton: the sum over k of (k-th difference) / k! * (x - first) ... (x - first - k + 1).
  std::vector<Word> c;
  for (const Real value : values) c.push_back(residue(value));
  const size_t n = c.size();
  for (size_t k = 1; k < n; ++k) {
    checkpoint();
    for (size_t i = n - 1; i >= k; --i) c[i] = t.subtract(c[i], c[i - 1]);
  }
  Word factorial = 1;
  for (size_t k = 1; k < n; ++k) {
    factorial = t.multiply(factorial, k);
    c[k] = t.multiply(c[k], t.inverse(factorial));
  }
  // Horner's rule multiplies that out, from the innermost bracket.
  for (size_t k = n - 1; k-- > 0;) {
    checkpoint();
    const Word point = t.add(residue(first), k);
    for (size_t i = k; i + 1 < n; ++i) c[i] = t.subtract(c[i], t.multiply(point, c[i + 1]));
  }
  std::vector<std::int64_t> result;
  for (const Word each : c) result.push_back(t.centre(each));
  return result;
}

}  // namespace zinc::planning
