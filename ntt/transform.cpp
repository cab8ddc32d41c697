#include <zinc/ntt/transform.hpp>

#include "ntt/fail.hpp"
#include "ntt/prime_ring.hpp"

namespace zinc {
namespace {

Row checked(Row residues, size_t degree) {
  if (residues.size() != degree) {
    reject("cannot transform ", residues.size(), " residues: this transform takes ", degree);
  }
  return residues;
}

}  // namespace

Transform::Transform(size_t degree, Word prime)
    : ring_(std::make_shared<ntt::PrimeRing>(degree, prime)) {}

size_t Transform::degree() const noexcept { return ring_->length(); }
const Modulus& Transform::modulus() const noexcept { return ring_->modulus(); }
Word Transform::root() const noexcept { return ring_->root(); }

void Transform::forward(Row residues) const {
  ring_->forward(checked(residues, degree()), residues);
}

void Transform::inverse(Row residues) const {
  ring_->inverse(checked(residues, degree()), residues);
}

}  // namespace zinc
