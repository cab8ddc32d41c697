// CKKS: scales through multiplications, and making two scales equal.
#include <cmath>

#include "schemes/ckks/rules.hpp"

namespace zinc::schemes {
namespace {

double value_of(const Modulus& q) { return static_cast<double>(q.value()); }

}  // namespace

rlwe::Scaling CkksRules::product(rlwe::Scaling a, rlwe::Scaling b, size_t primes) const {
  const double scale = a.scale * b.scale;
  if (!(scale < ring::product(ring::basis(ring()).first(primes)) / 2)) {
    reject("cannot multiply: the product's scale 2^", std::log2(scale), " does not fit the ",
           ring().prefix(primes).bits(), " bits of modulus that are left; rescale the operands, ",
           "or use a scale near the size of the primes");
  }
  return {.scale = scale};
}

rlwe::Ciphertext<Ntt> CkksRules::rescale(const rlwe::Ciphertext<Ntt>& a) const {
  const size_t keep = a.parts.primes() - 1;
  const double scale = a.header.scaling.scale / value_of(ring().modulus(keep));
  if (scale < std::min(std::sqrt(spec().scale), 0x1p16)) {
    reject("cannot rescale: the scale would fall to 2^", std::log2(scale),
           ", and the values would ",
           "drown in noise; rescale only products, and use a scale near the size of the primes");
  }
  return {{a.header.origin, {.scale = scale}, a.header.spent}, rlwe::divide(a.parts, keep, 1)};
}

/// Brings x to these primes and this scale: multiplies it by an integer, and divides it by up to
/// two of the primes that it has to spare. False if no integer is close enough.
bool CkksRules::adjust(Operand<Ntt>& x, size_t primes, double scale) const {
  // The values change by this much at most, relative to their size: as if multiplied by an
  // encoded 1.
  const double finest = std::min(scale, value_of(ring().modulus(x.primes() - 1)));
  const double tolerance = std::max(0x1p-50, 1 / finest);
  double factor = scale / x.scaling().scale;
  for (size_t spare = 0; spare <= 2 && primes + spare <= x.primes(); ++spare) {
    if (spare > 0) factor *= value_of(ring().modulus(primes + spare - 1));
    if (!(std::abs(std::round(factor) - factor) <= factor * tolerance)) continue;
    rlwe::Parts<Ntt> parts(x->parts.ring().prefix(primes + spare), x->parts.size());
    rlwe::multiply(parts, x->parts, rounded_residues(std::round(factor), 1, ring()));
    x.replace(spare == 0 ? std::move(parts) : rlwe::divide(parts, primes, 1), {.scale = scale});
    return true;
  }
  return false;
}

void CkksRules::align(Operand<Ntt>& a, Operand<Ntt>& b) const {
  if (a.primes() == b.primes() && a.scaling().scale == b.scaling().scale) return;
  const bool a_leads =
      a.primes() != b.primes() ? a.primes() < b.primes() : a.scaling().scale > b.scaling().scale;
  Operand<Ntt>& leader = a_leads ? a : b;
  Operand<Ntt>& follower = a_leads ? b : a;
  const double scale = leader.scaling().scale;
  if (adjust(follower, leader.primes(), scale)) return;

  // The follower needs a prime to divide by, so both give up a level.
  const size_t primes = leader.primes() - 1;
  if (leader->level() == 0 || scale >= ring::product(ring::basis(ring()).first(primes)) / 2 ||
      !adjust(follower, primes, scale)) {
    fail(Error::Kind::no_level_left, "cannot align the scales 2^", std::log2(scale), " and 2^",
         std::log2(follower.scaling().scale), ": no level is left for it; rescale the operand ",
         "that is a product, or choose parameters with a larger depth");
  }
  adjust(leader, primes, scale);
}

}  // namespace zinc::schemes
