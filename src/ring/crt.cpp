// Exact coefficients, by the Chinese remainder theorem.
#include <zinc/ring/poly.hpp>

#include "ntt/fail.hpp"
#include "ntt/word.hpp"
#include "src/random/natural.hpp"

namespace zinc {
namespace {

void check_index(const Ring& ring, size_t index) {
  if (index >= ring.degree()) {
    reject("there is no coefficient ", index, ": the ring has degree ", ring.degree());
  }
}

/// Horner's rule, in groups of 18 digits: 10^18 fits a word.
Word residue(std::string_view digits, const Modulus& q) {
  Word x = 0;
  for (size_t start = 0; start < digits.size(); start += 18) {
    Word group = 0;
    Word base = 1;
    for (const char digit : digits.substr(start, 18)) {
      group = 10 * group + static_cast<Word>(digit - '0');
      base *= 10;
    }
    x = q.add(q.multiply(x, q.reduce(base)), q.reduce(group));
  }
  return x;
}

}  // namespace

std::string coefficient(const Poly<Coeff>& a, size_t index) {
  check_index(a.ring(), index);
  // x is right modulo the product so far. Adding a multiple of it makes x right for one prime more.
  Natural x = 0;
  Natural product = 1;
  for (size_t i = 0; i < a.ring().size(); ++i) {
    const Modulus& q = a.ring().modulus(i);
    const Word missing = q.subtract(a.row(i)[index], x % q.value());
    x = x + product * q.multiply(missing, q.inverse(product % q.value()));
    product = product * q.value();
  }
  return 2 * x > product ? (product - x).decimal().insert(0, 1, '-') : x.decimal();
}

void set_coefficient(Poly<Coeff>& a, size_t index, std::string_view decimal) {
  check_index(a.ring(), index);
  const std::string_view digits = decimal.substr(decimal.starts_with('-') ? 1 : 0);
  if (digits.empty() || digits.find_first_not_of("0123456789") != std::string_view::npos) {
    reject("\"", decimal, "\" is not a decimal integer");
  }
  for (size_t i = 0; i < a.ring().size(); ++i) {
    const Modulus& q = a.ring().modulus(i);
    const Word magnitude = residue(digits, q);
    a.row(i)[index] = decimal.starts_with('-') ? q.negate(magnitude) : magnitude;
  }
}

}  // namespace zinc
