#include "src/rlwe/key_switching.hpp"

#include <cmath>

#include "src/ring/division.hpp"
#include "src/rlwe/encryption.hpp"

namespace zinc::rlwe {
namespace {

using ring::Basis;
using ring::PrimeRing;
using ring::Scratch;

constexpr size_t max_group = ntt::ProductSum::max_terms;

/// The digits d_j of a polynomial, modulo any prime.
template <Form F>
class Digits {
 public:
  Digits(const Setting& setting, const Poly<F>& c)
      : c_(c),
        all_(ring::basis(setting.key_ring())),
        size_(setting.spec().digit_size),
        count_(setting.digit_count(c.ring().size())) {
    ring::parallel_for(ring::threads(setting.ring()), count_, [&](size_t j, size_t) {
      const size_t first = j * size_;
      lifts_[j] = ring::Lift::of<F>(all_.subspan(first, std::min(size_, c.ring().size() - first)),
                                    [&](size_t i) { return c.row(first + i); });
    });
  }

  /// For each switch k, sum(k, part) = sum(d_j * sample_j) modulo prime i of the keys, in form F.
  /// The scratch has max_group rows.
  template <class Sum>
  void multiply(size_t i, std::span<const Switch<F>> switches, const Sum& sum,
                Scratch scratch) const {
    const PrimeRing& prime = all_[i];
    // The sums of many switches do not fit the cache, so each takes all that it can while it is
    // there.
    const size_t step = switches.size() > 1 ? max_group : prime.products_at_once();
    for (size_t first = 0; first < count_; first += step) {
      const size_t count = std::min(step, count_ - first);
      std::array<ConstRow, max_group> group;
      for (size_t j = 0; j < count; ++j)
        group[j] = values(first + j, i, scratch[j], (*switches[0].key)[first + j]);
      for (size_t k = 0; k < switches.size(); ++k) {
        for (size_t part = 0; part < 2; ++part) {
          std::array<ConstRow, max_group> samples;
          for (size_t j = 0; j < count; ++j)
            samples[j] = (*switches[k].key)[first + j].parts[part].row(i);
          prime.sum_products(sum(k, part), std::span(group).first(count),
                             std::span(samples).first(count), first == 0 ? Row() : sum(k, part));
        }
      }
    }
    if constexpr (std::same_as<F, Coeff>) {
      for (size_t k = 0; k < switches.size(); ++k) {
        for (size_t part = 0; part < 2; ++part) prime.inverse(sum(k, part), sum(k, part));
      }
    }
  }

 private:
  /// The NTT values of d_j modulo prime i. Meanwhile the sample that it meets first comes into the
  /// cache.
  ConstRow values(size_t j, size_t i, Row room, const Sample& sample) const {
    const PrimeRing& prime = all_[i];
    if (i < c_.ring().size() && i / size_ == j) return ring::values<F>(prime, c_.row(i), room);
    ring::RowSum sum(prime);
    lifts_[j].value().add_to(sum, prime.modulus());
    prime.forward(room, sum, {}, {sample.parts[0].row(i).data(), sample.parts[1].row(i).data()});
    return room;
  }

  const Poly<F>& c_;
  Basis all_;
  size_t size_;
  size_t count_;
  std::array<std::optional<ring::Lift>, max_primes> lifts_;
};

}  // namespace

SwitchingKey make_switching_key(const Setting& setting, const SecretKey& key,
                                const Poly<Ntt>& from) {
  SwitchingKey samples(setting.digit_count(setting.ring().size()));
  for (Sample& sample : samples) {
    sample.parts = Parts<Ntt>(setting.key_ring(), 2);
    sample.mask_seed =
        encrypt(setting, key, nullptr, random::draw_seed(setting.generator()), sample.parts);
  }
  ring::for_each_prime(setting.ring(), [&](size_t i, const PrimeRing& prime) {
    const Row b = samples[i / setting.spec().digit_size].parts[0].row(i);
    const Word p = ring::product(setting.special_primes(), prime.modulus());
    ring::RowSum(prime).add(b).add(from.row(i), p).write(b);
  });
  return samples;
}

MaskName name_of(const SwitchingKey& key) { return name_of(key.front().parts[1].row(0)); }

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
void switch_keys(const Setting& setting, const Poly<F>& c, std::span<Switch<F>> switches) {
  const size_t primes = c.ring().size();
  const size_t specials = setting.special_primes().size();
  const Ring ring = setting.ring().prefix(primes);
  for (Switch<F>& each : switches) each.result = Parts<F>(ring, 2);
  Buffer storage(switches.size() * 2 * specials * setting.degree());
  // The rows for Q wait in the results, and those for P come after them.
  const auto row = [&, special_rows = Scratch(storage.words(), setting.degree())](
                       size_t k, size_t part, size_t r) {
    return r < primes ? switches[k].result[part].row(r)
                      : special_rows[(2 * k + part) * specials + r - primes];
  };

  const Digits<F> digits(setting, c);
  ring::for_each_with_scratch(
      ring, primes + specials, max_group, Secrecy::open, [&](size_t r, Scratch scratch) {
        digits.multiply(
            r < primes ? r : setting.ring().size() + r - primes, switches,
            [&](size_t k, size_t part) { return row(k, part, r); }, scratch);
      });

  for (size_t k = 0; k < switches.size(); ++k) {
    for (size_t part = 0; part < 2; ++part) {
      const ring::Division<F> division(
          setting.special_primes(), [&](size_t i) { return row(k, part, primes + i); },
          setting.error_factor(), ring::threads(ring));
      const Poly<F>* addend = part == 0 ? switches[k].c0 : switches[k].c1;
      ring::for_each_with_scratch(ring, primes, 1, Secrecy::open, [&](size_t i, Scratch scratch) {
        division.write(ring::basis(ring)[i], row(k, part, i), row(k, part, i),
                       addend == nullptr ? ConstRow() : addend->row(i), scratch[0]);
      });
    }
  }
}

template void switch_keys(const Setting&, const Poly<Coeff>&, std::span<Switch<Coeff>>);
template void switch_keys(const Setting&, const Poly<Ntt>&, std::span<Switch<Ntt>>);

}  // namespace zinc::rlwe
