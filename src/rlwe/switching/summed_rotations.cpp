#include "src/rlwe/switching/summed_rotations.hpp"

#include "src/ring/automorphism.hpp"
#include "src/rlwe/switching/digits.hpp"

namespace zinc::rlwe {
namespace {

/// One that serves all these keys.
ExtendedBasis basis_for(const EvaluationKeys& keys, size_t primes,
                        std::span<const std::vector<Word>> rounds) {
  KeyReach reach = KeyReach::all;
  KeyNoise noise = KeyNoise::fresh;
  for (const std::vector<Word>& round : rounds) {
    for (const Word g : round) {
      if (keys.galois.at(g).limit()) reach = KeyReach::limited;
      noise = std::max(noise, keys.galois.at(g).noise());
    }
  }
  return {*keys.origin.context, primes, primes, reach, noise};
}

/// Its first part is the whole of P * c0 after the round. Its second lacks P * c1.
Extended<Ntt> after_round(const EvaluationKeys& keys, Extended<Ntt>& before, const Poly<Ntt>& c1,
                          std::span<const Word> elements) {
  const ExtendedBasis& rows = before.rows();
  std::vector<ring::Permutation> permutations;
  for (const Word g : elements) permutations.emplace_back(rows.context().degree(), g);
  const Digits<Ntt> digits(rows, c1);
  Extended<Ntt> after(rows);
  ring::for_each_with_scratch(rows.context().ring(), rows.size(), digits.rooms(), Secrecy::open,
                              [&](size_t r, ring::Scratch scratch) {
                                const Word* c0 = before.row(0, r).data();
                                Word* first = after.row(0, r).data();
                                Word* second = after.row(1, r).data();
                                const auto product = [&](size_t k) {
                                  return KeyProduct{keys.galois.at(elements[k]),
                                                    {.first = first,
                                                     .second = second,
                                                     .first_addend = k == 0 ? c0 : first,
                                                     .second_addend = k == 0 ? nullptr : second,
                                                     .first_scaled = c0,
                                                     .source = permutations[k].source()}};
                                };
                                digits.multiply(r, elements.size(), product, scratch);
                              });
  return after;
}

}  // namespace

Parts<Ntt> with_rotations_added(const EvaluationKeys& keys, const Parts<Ntt>& x,
                                std::span<const std::vector<Word>> rounds) {
  const ExtendedBasis rows = basis_for(keys, x.primes(), rounds);
  Extended<Ntt> sum(rows);
  for (size_t r = 0; r < rows.size(); ++r) {
    if (rows.is_special(r)) {
      std::ranges::fill(sum.row(0, r), 0);
    } else {
      rows.prime(r).scale(sum.row(0, r), x[0].row(r), rows.p(r));
    }
  }
  std::optional<Poly<Ntt>> c1;
  for (const std::vector<Word>& round : rounds) {
    const Poly<Ntt>& earlier = c1 ? *c1 : x[1];
    sum = after_round(keys, sum, earlier, round);
    c1 = sum.divide_part(1, &earlier);
  }
  Parts<Ntt> result;
  result.push_back(sum.divide_part(0));
  result.push_back(std::move(c1.value()));
  return result;
}

}  // namespace zinc::rlwe
