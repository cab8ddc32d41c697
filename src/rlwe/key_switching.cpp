#include "src/rlwe/key_switching.hpp"

#include <cmath>

#include "src/ring/division.hpp"
#include "src/rlwe/encryption.hpp"

namespace zinc::rlwe {
namespace {

using ring::Basis;
using ring::PrimeRing;
using ring::Scratch;

/// sum(d_j * sample_j), modulo the primes of c and then those of P.
template <Form F>
class DigitProduct {
 public:
  DigitProduct(const Setting& setting, const SwitchingKey& key, const Poly<F>& c)
      : degree_(setting.degree()),
        primes_(c.ring().size()),
        rows_(primes_ + setting.special_primes().size()),
        sums_{Buffer(rows_ * degree_), Buffer(rows_ * degree_)} {
    const Basis all = ring::basis(setting.key_ring());
    const size_t digit_size = setting.spec().digit_size;
    const size_t digits = setting.digit_count(primes_);

    std::array<std::optional<ring::Lift>, max_primes> lifts;
    ring::parallel_for(ring::threads(setting.ring()), digits, [&](size_t j, size_t) {
      const size_t first = j * digit_size;
      lifts[j] = ring::Lift::of<F>(all.subspan(first, std::min(digit_size, primes_ - first)),
                                   [&](size_t i) { return c.row(first + i); });
    });

    ring::for_each_with_scratch(
        setting.ring(), rows_, max_group, Secrecy::open, [&](size_t r, Scratch scratch) {
          const size_t i = r < primes_ ? r : setting.ring().size() + r - primes_;
          const PrimeRing& prime = all[i];
          const auto digit = [&](size_t j, Row room) -> ConstRow {
            if (r < primes_ && r / digit_size == j) return ring::values<F>(prime, c.row(r), room);
            lifts[j].value().write(prime, room);
            prime.forward(room, room,
                          {key[j].parts[0].row(i).data(), key[j].parts[1].row(i).data()});
            return room;
          };
          for (size_t first = 0; first < digits; first += prime.products_at_once()) {
            const size_t count = std::min(prime.products_at_once(), digits - first);
            std::array<ConstRow, max_group> group;
            for (size_t k = 0; k < count; ++k) group[k] = digit(first + k, scratch[k]);
            for (size_t part = 0; part < 2; ++part) {
              std::array<ConstRow, max_group> samples;
              for (size_t k = 0; k < count; ++k) samples[k] = key[first + k].parts[part].row(i);
              const Row sum = row(part, r);
              prime.sum_products(sum, std::span(group).first(count),
                                 std::span(samples).first(count), first == 0 ? Row() : sum);
            }
          }
          if constexpr (std::same_as<F, Coeff>) {
            for (size_t part = 0; part < 2; ++part) prime.inverse(row(part, r), row(part, r));
          }
        });
  }

  /// In form F.
  Row row(size_t part, size_t r) { return sums_[part].words().subspan(r * degree_, degree_); }

 private:
  static constexpr size_t max_group = ntt::ProductSum::max_terms;

  size_t degree_;
  size_t primes_;
  size_t rows_;
  std::array<Buffer, 2> sums_;
};

}  // namespace

SwitchingKey make_switching_key(const SecretKey& key, const Poly<Ntt>& from,
                                const Generator& generator) {
  const Setting& setting = *key.origin.setting;
  if (setting.special_primes().empty()) {
    reject("cannot make evaluation keys: the parameters have no special prime; add one");
  }
  SwitchingKey samples(setting.digit_count(setting.ring().size()));
  for (Sample& sample : samples) {
    sample.parts = Parts<Ntt>(setting.key_ring(), 2);
    sample.mask_seed = encrypt(key, nullptr, random::draw_seed(generator), sample.parts);
  }
  ring::for_each_prime(setting.ring(), [&](size_t i, const PrimeRing& prime) {
    const Row b = samples[i / setting.spec().digit_size].parts[0].row(i);
    const Word p = ring::product(setting.special_primes(), prime.modulus());
    ring::RowSum(prime).add(b).add(from.row(i), p).write(b);
  });
  return samples;
}

void check_switching_noise(const Setting& setting, size_t primes, double scale, size_t switches,
                           std::string_view action) {
  if (setting.scheme() != SchemeId::ckks || switches == 0) return;
  const NoiseModel model(SchemeId::ckks, setting.spec());
  const double noise = model.key_switch(primes);
  // Each digit as large as P has 1.5 * sigma^2 times the rounding's variance. Within 4 bits of
  // that, the error is the scale's doing, and not P's.
  const auto digits = static_cast<double>(setting.digit_count(primes));
  if (noise <= model.rounding() + std::log2(setting.spec().sigma * std::sqrt(1.5 * digits)) + 4)
    return;
  // A slot has sqrt(N) times a coefficient's deviation.
  const double error = std::exp2(noise + NoiseModel::tail) *
                       std::sqrt(static_cast<double>(setting.degree() * switches)) / scale;
  if (error <= 0x1p-10) return;
  reject("cannot ", action, ": P has only ",
         std::lround(log2_product(setting.spec().special_primes)),
         " bits, so the values would be off by up to ", error,
         "; make P as large as the largest digit");
}

template <Form F>
Parts<F> switch_key(const Setting& setting, const SwitchingKey& key, const Poly<F>& c,
                    const Poly<F>& c0, const Poly<F>* c1) {
  DigitProduct<F> product(setting, key, c);
  const size_t primes = c.ring().size();
  Parts<F> result(setting.ring().prefix(primes), 2);
  for (size_t part = 0; part < 2; ++part) {
    const ring::Division<F> division(
        setting.special_primes(), [&](size_t i) { return product.row(part, primes + i); },
        setting.error_factor(), ring::threads(setting.ring()));
    const Poly<F>* addend = part == 0 ? &c0 : c1;
    ring::for_each_prime(result.ring(), [&](size_t i, const PrimeRing& prime) {
      division.write(prime, result[part].row(i), product.row(part, i),
                     addend == nullptr ? ConstRow() : addend->row(i));
    });
  }
  return result;
}

template Parts<Coeff> switch_key(const Setting&, const SwitchingKey&, const Poly<Coeff>&,
                                 const Poly<Coeff>&, const Poly<Coeff>*);
template Parts<Ntt> switch_key(const Setting&, const SwitchingKey&, const Poly<Ntt>&,
                               const Poly<Ntt>&, const Poly<Ntt>*);

}  // namespace zinc::rlwe
