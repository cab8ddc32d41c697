#include "ntt/row_arithmetic.hpp"

#include <algorithm>
#include <cassert>

#include "ntt/dispatch.hpp"
#include "ntt/rounding.hpp"

namespace zinc::ntt {

RowArithmetic::RowArithmetic(size_t length, Modulus modulus)
    : length_(length), modulus_(modulus), backend_(&backend_for(length)) {}

const Kernels& RowArithmetic::kernels(int term_bits) const {
  return *std::ranges::find_if(
      backend_->kernels, backend_->kernels + backend_->kernel_count, [&](const Kernels& k) {
        return modulus_.bits() <= k.max_modulus_bits && term_bits <= k.max_term_bits &&
               (k.suits == nullptr || k.suits(modulus_));
      });
}

void RowArithmetic::add(Row out, ConstRow a, ConstRow b) const {
  backend_->add(out.data(), a.data(), b.data(), length_, modulus_);
}

void RowArithmetic::subtract(Row out, ConstRow a, ConstRow b) const {
  backend_->subtract(out.data(), a.data(), b.data(), length_, modulus_);
}

void RowArithmetic::multiply(Row out, ConstRow a, ConstRow b) const {
  const NearestRounding rounding;
  kernels().multiply(out.data(), a.data(), b.data(), length_, modulus_);
}

void RowArithmetic::multiply_add(Row out, ConstRow a, ConstRow b, ConstRow c) const {
  const NearestRounding rounding;
  kernels().multiply_add(out.data(), a.data(), b.data(), c.data(), length_, modulus_);
}

void RowArithmetic::multiply_subtract(Row out, ConstRow a, ConstRow b, ConstRow c) const {
  const NearestRounding rounding;
  kernels().multiply_subtract(out.data(), a.data(), b.data(), c.data(), length_, modulus_);
}

size_t RowArithmetic::products_at_once() const {
  return kernels().product_sum != nullptr ? ProductSum::max_terms : 1;
}

void RowArithmetic::sum_products(Row out, std::span<const ConstRow> a, std::span<const ConstRow> b,
                                 ConstRow addend) const {
  assert(!a.empty() && a.size() == b.size() && a.size() <= ProductSum::max_terms);
  if (a.size() == 1 || kernels().product_sum == nullptr) {
    addend.empty() ? multiply(out, a[0], b[0]) : multiply_add(out, a[0], b[0], addend);
    for (size_t j = 1; j < a.size(); ++j) multiply_add(out, a[j], b[j], out);
    return;
  }
  std::array<const Word*, ProductSum::max_terms> x{};
  std::array<const Word*, ProductSum::max_terms> y{};
  std::ranges::transform(a, x.begin(), &ConstRow::data);
  std::ranges::transform(b, y.begin(), &ConstRow::data);
  const ProductSum sum{x.data(), y.data(), a.size(), addend.empty() ? nullptr : addend.data()};
  kernels().product_sum(out.data(), sum, length_, modulus_);
}

void RowArithmetic::scale(Row out, ConstRow a, Word weight) const {
  RowSum(*this).add(a, weight).write(out);
}

void RowArithmetic::twist(Row out, const Twist& twist) const {
  const NearestRounding rounding;
  kernels().twist(out.data(), twist, length_, modulus_);
}

// terms_ is written before it is read.
RowSum::RowSum(const RowArithmetic& arithmetic) : arithmetic_(arithmetic) {}

RowSum& RowSum::add(ConstRow row, Word weight) {
  if (weight != 1 || sum_.residues != nullptr) {
    return add_unsigned(row, arithmetic_.modulus().bits(), weight);
  }
  sum_.residues = row.data();
  return *this;
}

RowSum& RowSum::add_unsigned(ConstRow row, int bits, Word weight) {
  return add_term(row, bits, 0, weight);
}

RowSum& RowSum::add_signed(ConstRow row, int bits, Word weight) {
  const Modulus& q = arithmetic_.modulus();
  if (weight == 1 && sum_.more_small == nullptr && small_bound_ + (Word{1} << bits) <= q.value()) {
    (sum_.small == nullptr ? sum_.small : sum_.more_small) = row.data();
    small_bound_ += Word{1} << bits;
    return *this;
  }
  const Word bias = Word{1} << bits;
  add_constant(q.negate(q.multiply(q.reduce(bias), weight)));
  return add_term(row, bits + 1, bias, weight);
}

RowSum& RowSum::add_constant(Word constant) {
  sum_.constant = arithmetic_.modulus().add(sum_.constant, constant);
  return *this;
}

RowSum& RowSum::add_to_first(Word residue) {
  sum_.first = arithmetic_.modulus().add(sum_.first, residue);
  return *this;
}

RowSum& RowSum::add_term(ConstRow row, int bits, Word bias, Word weight) {
  terms_.at(sum_.term_count++) = {row.data(), bias,
                                  WordArithmetic::factor(arithmetic_.modulus(), weight)};
  term_bits_ = std::max(term_bits_, bits);
  return *this;
}

LinearSum RowSum::linear_sum() const {
  LinearSum sum = sum_;
  sum.terms = terms_.data();
  return sum;
}

void RowSum::write(Row out) const {
  const NearestRounding rounding;
  kernels().linear_sum(out.data(), linear_sum(), arithmetic_.length(), arithmetic_.modulus());
}

}  // namespace zinc::ntt
