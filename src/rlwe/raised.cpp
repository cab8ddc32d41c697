#include "src/rlwe/raised.hpp"

#include "src/ring/division.hpp"

namespace zinc::rlwe {

template <Form F>
Raised<F>::Raised(const Setting& setting, size_t primes, size_t keep)
    : setting_(&setting),
      primes_(primes),
      keep_(keep),
      kept_(setting.ring().prefix(keep), 2),
      others_(2 * (RaisedRows(setting, primes).size() - keep) * setting.degree()) {}

template <Form F>
Row Raised<F>::row(size_t part, size_t r) {
  if (r < keep_) return kept_[part].row(r);
  return ring::Scratch(others_.words(), setting_->degree())[2 * (r - keep_) + part];
}

template <Form F>
Poly<F> Raised<F>::divide(size_t part, const Poly<F>* addend) {
  const RaisedRows rows(*setting_, primes_);
  const ring::Basis dropped = ring::basis(setting_->ring()).first(primes_).subspan(keep_);
  const auto whole_row = [&](size_t r) {
    const Row x = row(part, r);
    if constexpr (std::same_as<F, Coeff>) rows.prime(r).inverse(x, x);
    if (addend != nullptr && !rows.is_special(r))
      ring::RowSum(rows.prime(r)).add(x).add(addend->row(r), rows.p(r)).write(x);
    return x;
  };
  // Parameters that have no special prime may leave nothing to divide by.
  const Ring& ring = kept_[part].ring();
  std::optional<ring::Division<F>> division;
  if (rows.size() > keep_) {
    division.emplace(
        ring::Primes(dropped, setting_->special_primes()),
        [&](size_t i) { return whole_row(keep_ + i); }, setting_->error_factor(),
        ring::threads(ring));
  }
  ring::for_each_with_scratch(ring, keep_, 1, Secrecy::open, [&](size_t r, ring::Scratch scratch) {
    const Row x = whole_row(r);
    if (division) division->write(rows.prime(r), x, x, scratch[0]);
  });
  return std::move(kept_[part]);
}

template class Raised<Coeff>;
template class Raised<Ntt>;

}  // namespace zinc::rlwe
