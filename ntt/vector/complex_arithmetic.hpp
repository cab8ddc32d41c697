// Complex numbers as an arithmetic for the transform, which makes it the FFT of CKKS's encoding.
#pragma once

#include "ntt/vector/lanes.hpp"

namespace zinc::ntt::vector {

template <class L>
class ComplexArithmetic {
 public:
  using Lanes = L;
  struct Value {
    typename L::Reals re;
    typename L::Reals im;
  };
  using Constant = Value;

  /// An imaginary part lies n words after its real part.
  explicit ComplexArithmetic(size_t n) : n_(n) {}

  template <size_t count>
  ZINC_INLINE static Constant constant(const Word* re, const Word* im) {
    return {as_reals<L>(L::template repeat<count>(re)), as_reals<L>(L::template repeat<count>(im))};
  }

  ZINC_INLINE Value read(const Word* from) const {
    return {as_reals<L>(load<L>(from)), as_reals<L>(load<L>(from + n_))};
  }
  ZINC_INLINE void write(Word* to, const Value& x) const {
    store<L>(to, as_words<L>(x.re));
    store<L>(to + n_, as_words<L>(x.im));
  }
  ZINC_INLINE Value read_input(const Word* from) const { return read(from); }
  ZINC_INLINE void write_forward_output(Word* to, const Value& x) const { write(to, x); }
  ZINC_INLINE void write_inverse_output(Word* to, const Value& x) const { write(to, x); }

  ZINC_INLINE Value read_signed_input(const Word* from) const { return read_input(from); }
  template <size_t blocks>
  ZINC_INLINE static void zip(Value& a, Value& b) {
    L::template zip<blocks>(a.re, b.re);
    L::template zip<blocks>(a.im, b.im);
  }
  template <size_t blocks>
  ZINC_INLINE static void unzip(Value& a, Value& b) {
    L::template unzip<blocks>(a.re, b.re);
    L::template unzip<blocks>(a.im, b.im);
  }

  ZINC_INLINE static void forward(Value& x, Value& y, const Constant& w, Reduce /*reduction*/) {
    y = multiply(y, w);
    sum_and_difference(x, y);
  }
  ZINC_INLINE static void inverse(Value& x, Value& y, const Constant& w, Reduce /*reduction*/) {
    sum_and_difference(x, y);
    y = multiply(y, w);
  }
  ZINC_INLINE static void last_inverse(Value& x, Value& y, const Constant& scale,
                                       const Constant& w) {
    inverse(x, y, w, Reduce::no);
    x = multiply(x, scale);
  }

 private:
  ZINC_INLINE static Value multiply(const Value& a, const Constant& w) {
    return {a.re * w.re - a.im * w.im, a.re * w.im + a.im * w.re};
  }
  ZINC_INLINE static void sum_and_difference(Value& x, Value& y) {
    const Value difference{x.re - y.re, x.im - y.im};
    x = {x.re + y.re, x.im + y.im};
    y = difference;
  }

  size_t n_;
};

}  // namespace zinc::ntt::vector
