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
  const auto in_form = [&](size_t r) {
    if constexpr (std::same_as<F, Coeff>) rows.prime(r).inverse(row(part, r), row(part, r));
    return row(part, r);
  };
  const auto whole_row = [&](size_t i) {
    const size_t r = keep_ + i;
    const Row x = in_form(r);
    if (addend != nullptr && !rows.is_special(r))
      ring::RowSum(rows.prime(r)).add(x).add(addend->row(r), rows.p(r)).write(x);
    return x;
  };
  const Ring& ring = kept_[part].ring();
  if (rows.size() == keep_) {
    // Parameters with no special prime, and so no key: P is 1, and there is no addend.
    ring::parallel_for(ring::threads(ring), keep_, [&](size_t r, size_t) { in_form(r); });
    return std::move(kept_[part]);
  }

  const ring::Division<F> division({dropped, setting_->special_primes()}, whole_row,
                                   setting_->error_factor(), ring::threads(ring));
  ring::for_each_with_scratch(ring, keep_, 1, Secrecy::open, [&](size_t r, ring::Scratch scratch) {
    const Modulus& q = rows.prime(r).modulus();
    const Row x = in_form(r);
    ring::Addend term;
    if (addend != nullptr) term = {addend->row(r), q.inverse(ring::product(dropped, q))};
    division.write(rows.prime(r), x, x, term, scratch[0]);
  });
  return std::move(kept_[part]);
}

template class Raised<Coeff>;
template class Raised<Ntt>;

}  // namespace zinc::rlwe
