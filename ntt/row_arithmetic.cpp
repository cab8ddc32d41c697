#include "ntt/row_arithmetic.hpp"

#include <algorithm>

#include "ntt/dispatch.hpp"
#include "ntt/rounding.hpp"

namespace zinc::ntt {

RowArithmetic::RowArithmetic(size_t length, Modulus modulus)
    : length_(length),
      modulus_(modulus),
      backend_(&backend_for(length)),
      kernels_(std::ranges::find_if(
          backend_->kernels, backend_->kernels + backend_->kernel_count, [&](const Kernels& k) {
            return modulus.bits() <= k.max_modulus_bits && (k.suits == nullptr || k.suits(modulus));
          })) {}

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

void RowArithmetic::sum_products(const ProductSum& sum) const {
  const NearestRounding rounding;
  kernels().product_sum(sum, length_, modulus_);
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
  sum_.has_constants = true;
  sum_.constant = arithmetic_.modulus().add(sum_.constant, constant);
  return *this;
}

RowSum& RowSum::add_to_first(Word residue) {
  sum_.has_constants = true;
  sum_.first = arithmetic_.modulus().add(sum_.first, residue);
  return *this;
}

RowSum& RowSum::add_term(ConstRow row, int bits, Word bias, Word weight) {
  terms_.at(sum_.term_count++) = {row.data(), bias, bits,
                                  WordArithmetic::factor(arithmetic_.modulus(), weight)};
  return *this;
}

LinearSum RowSum::linear_sum() const {
  LinearSum sum = sum_;
  sum.terms = terms_.data();
  return sum;
}

void RowSum::write(Row out) const {
  const NearestRounding rounding;
  arithmetic_.kernels().linear_sum(out.data(), linear_sum(), arithmetic_.length(),
                                   arithmetic_.modulus());
}

}  // namespace zinc::ntt
