#include "src/rlwe/encryption/arithmetic.hpp"

#include "src/ring/division.hpp"

namespace zinc::rlwe {

using ring::PrimeRing;

template <Form F>
void add(Parts<F>& out, const Parts<F>& a, const Parts<F>& b, Sign sign) {
  ring::for_each_prime(out.ring(), [&](size_t i, const PrimeRing& prime) {
    for (size_t j = 0; j < out.size(); ++j) {
      const Row sum = out[j].row(i);
      if (j >= b.size()) {
        prime.scale(sum, a[j].row(i), 1);
      } else if (j >= a.size()) {
        prime.scale(sum, b[j].row(i), sign == Sign::plus ? 1 : prime.modulus().negate(1));
      } else {
        prime.add_or_subtract(sum, a[j].row(i), b[j].row(i), sign);
      }
    }
  });
}

template <Form F>
void multiply(Parts<F>& out, const Parts<F>& a, const Residues& factor) {
  ring::for_each_prime(out.ring(), [&](size_t i, const PrimeRing& prime) {
    for (size_t j = 0; j < out.size(); ++j) prime.scale(out[j].row(i), a[j].row(i), factor[i]);
  });
}

template <Form F>
Parts<F> weighted_sum(const Ring& ring, std::span<const Weighted<F>> terms) {
  size_t size = 0;
  for (const Weighted<F>& term : terms) size = std::max(size, term.parts->size());
  Parts<F> out(ring, size);
  ring::for_each_prime(ring, [&](size_t i, const PrimeRing& prime) {
    for (size_t j = 0; j < size; ++j) {
      ring::RowSum sum(prime);
      for (const auto& [parts, weight] : terms) {
        if (j < parts->size()) sum.add((*parts)[j].row(i), weight[i]);
      }
      sum.write(out[j].row(i));
    }
  });
  return out;
}

template <Form F>
Parts<F> multiply(const Parts<F>& a, const Encoded& m) {
  Parts<F> out(a.ring(), a.size());
  if (m.is_constant()) {
    multiply(out, a, m.constant);
    return out;
  }
  std::optional<Poly<Ntt>> expanded;
  const Poly<Ntt>& values =
      m.transformed != nullptr ? *m.transformed : expanded.emplace(expand<Ntt>(m, a.ring()));
  ring::for_each_prime(a.ring(), [&](size_t i, const PrimeRing& prime) {
    for (size_t j = 0; j < a.size(); ++j) {
      const Row row = out[j].row(i);
      prime.multiply(row, ring::values<F>(prime, a[j].row(i), row), values.row(i));
      if constexpr (std::same_as<F, Coeff>) prime.inverse(row, row);
    }
  });
  return out;
}

/// a0 * (b0, b1), and then a1 * (b0, b1) one part higher.
void tensor(const PrimeRing& prime, std::array<Row, 3> out, std::array<ConstRow, 2> a,
            std::array<ConstRow, 2> b) {
  for (size_t j = 0; j < 2; ++j) {
    const ntt::ProductTerm term{a[j].data(), b[0].data(), b[1].data()};
    prime.sum_products({.first = out[j].data(),
                        .second = out[j + 1].data(),
                        .terms = &term,
                        .term_count = 1,
                        .first_addend = j == 0 ? nullptr : out[1].data()});
  }
}

Parts<Ntt> tensor(const Parts<Ntt>& a, const Parts<Ntt>& b) {
  Parts<Ntt> product(a.ring(), 3);
  ring::for_each_prime(a.ring(), [&](size_t i, const PrimeRing& prime) {
    tensor(prime, {product[0].row(i), product[1].row(i), product[2].row(i)},
           {a[0].row(i), a[1].row(i)}, {b[0].row(i), b[1].row(i)});
  });
  return product;
}

namespace {

/// More terms at a time would share a reduction, but read more rows than the cache keeps up with.
constexpr size_t products_at_once = 4;

/// Adds term_of(k) for some k from `first` on to two rows. A row that `is_new` has nothing yet.
template <class TermOf>
void add_some_products(const PrimeRing& prime, std::array<Row, 2> out, std::array<bool, 2> is_new,
                       size_t first, size_t end, const TermOf& term_of) {
  std::array<ntt::ProductTerm, products_at_once> terms{};
  const size_t count = std::min(products_at_once, end - first);
  for (size_t k = 0; k < count; ++k) terms[k] = term_of(first + k);
  prime.sum_products({.first = out[0].data(),
                      .second = out[1].data(),
                      .terms = terms.data(),
                      .term_count = count,
                      .first_addend = is_new[0] ? nullptr : out[0].data(),
                      .second_addend = is_new[1] ? nullptr : out[1].data()});
}

}  // namespace

Parts<Ntt> sum_of_tensors(const Ring& ring, std::span<const Factors> terms) {
  Parts<Ntt> out(ring, 3);
  ring::for_each_prime(ring, [&](size_t i, const PrimeRing& prime) {
    for (size_t first = 0; first < terms.size(); first += products_at_once) {
      for (size_t j = 0; j < 2; ++j) {
        add_some_products(prime, {out[j].row(i), out[j + 1].row(i)},
                          {first == 0 && j == 0, first == 0}, first, terms.size(), [&](size_t k) {
                            const auto [a, b] = terms[k];
                            return ntt::ProductTerm{(*a)[j].row(i).data(), (*b)[0].row(i).data(),
                                                    (*b)[1].row(i).data()};
                          });
      }
    }
  });
  return out;
}

Parts<Ntt> sum_of_products(const Ring& ring, std::span<const PlainProduct> terms) {
  size_t size = 0;
  for (const PlainProduct& term : terms) size = std::max(size, term.parts->size());
  Parts<Ntt> out(ring, size);
  ring::for_each_prime(ring, [&](size_t i, const PrimeRing& prime) {
    for (size_t first = 0; first < terms.size(); first += products_at_once) {
      add_some_products(
          prime, {out[0].row(i), out[1].row(i)}, {first == 0, first == 0}, first, terms.size(),
          [&](size_t k) {
            const auto [m, x] = terms[k];
            return ntt::ProductTerm{m->row(i).data(), (*x)[0].row(i).data(), (*x)[1].row(i).data()};
          });
    }
    if (size == 2) return;
    const Row third = out[2].row(i);
    std::ranges::fill(third, 0);
    for (const auto [m, x] : terms) {
      if (x->size() == 3) prime.multiply_add(third, m->row(i), (*x)[2].row(i), third);
    }
  });
  return out;
}

template <Form F>
Parts<F> divide(const Parts<F>& a, size_t keep, Word t) {
  Parts<F> result;
  for (size_t j = 0; j < a.size(); ++j) result.push_back(ring::divide(a[j], keep, t));
  return result;
}

Residues residues_of(std::int64_t value, const Ring& ring) {
  Residues residues{};
  for (size_t i = 0; i < ring.size(); ++i) residues[i] = ring.modulus(i).reduce_signed(value);
  return residues;
}

#define ZINC_INSTANTIATE(F)                                                  \
  template void add(Parts<F>&, const Parts<F>&, const Parts<F>&, Sign);      \
  template void multiply(Parts<F>&, const Parts<F>&, const Residues&);       \
  template Parts<F> weighted_sum(const Ring&, std::span<const Weighted<F>>); \
  template Parts<F> multiply(const Parts<F>&, const Encoded&);               \
  template Parts<F> divide(const Parts<F>&, size_t, Word);
ZINC_INSTANTIATE(Coeff)
ZINC_INSTANTIATE(Ntt)

}  // namespace zinc::rlwe
