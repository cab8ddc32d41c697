// Exact coefficients, by the Chinese remainder theorem in GMP.
#include <gmpxx.h>

#include <zinc/ring/poly.hpp>

#include "ntt/fail.hpp"
#include "ntt/word.hpp"

namespace zinc {
namespace {

void check_index(const Ring& ring, size_t index) {
  if (index >= ring.degree()) {
    reject("there is no coefficient ", index, ": the ring has degree ", ring.degree());
  }
}

Word residue(const mpz_class& x, const Modulus& q) { return mpz_fdiv_ui(x.get_mpz_t(), q.value()); }

}  // namespace

std::string coefficient(const Poly<Coeff>& a, size_t index) {
  check_index(a.ring(), index);
  // x is right modulo the product so far. Adding a multiple of it makes x right for one prime more.
  mpz_class x = 0;
  mpz_class product = 1;
  for (size_t i = 0; i < a.ring().size(); ++i) {
    const Modulus& q = a.ring().modulus(i);
    const Word missing = q.subtract(a.row(i)[index], residue(x, q));
    x += product * q.multiply(missing, q.inverse(residue(product, q)));
    product *= q.value();
  }
  if (2 * x > product) x -= product;
  return x.get_str();
}

void set_coefficient(Poly<Coeff>& a, size_t index, std::string_view decimal) {
  check_index(a.ring(), index);
  const std::string_view digits = decimal.substr(decimal.starts_with('-') ? 1 : 0);
  if (digits.empty() || digits.find_first_not_of("0123456789") != std::string_view::npos) {
    reject("\"", decimal, "\" is not a decimal integer");
  }
  const mpz_class x(std::string(decimal), 10);
  for (size_t i = 0; i < a.ring().size(); ++i) a.row(i)[index] = residue(x, a.ring().modulus(i));
}

}  // namespace zinc
