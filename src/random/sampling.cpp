#include "src/random/sampling.hpp"

#include <gmpxx.h>

#include <algorithm>

#include "ntt/access.hpp"
#include "ntt/dispatch.hpp"
#include "ntt/fail.hpp"

namespace zinc {
namespace {

/// Words that are drawn and then processed while they are still in the first-level cache.
constexpr size_t chunk = 2048;

constexpr mp_bitcnt_t table_precision = 256;

Row chunk_at(Row row, size_t start) {
  return row.subspan(start, std::min(chunk, row.size() - start));
}

Row as_row(std::span<std::int64_t> values) {
  return {reinterpret_cast<Word*>(values.data()), values.size()};
}

void scan(random::Stream& stream, ConstRow thresholds, Row out) {
  for (size_t start = 0; start < out.size(); start += chunk) {
    const Row part = chunk_at(out, start);
    stream.fill(part);
    ntt::backend_for(part.size())
        .scan_table(part.data(), part.size(), thresholds.data(), thresholds.size());
  }
}

/// Entry k is 2^63 * P(|x| <= k), rounded. GMP makes the table the same on every machine.
std::vector<Word> cumulative_table(double sigma) {
  if (!(sigma >= 0.5 && sigma <= 64)) reject("sigma = ", sigma, " is not between 0.5 and 64");
  const auto real = [](double value) { return mpf_class(value, table_precision); };

  // decay = exp(-1 / (2 sigma^2)). The exponent is at most 2, so 80 terms of the series are exact.
  const mpf_class exponent = real(-0.5) / real(sigma) / real(sigma);
  mpf_class decay = real(1);
  mpf_class term = real(1);
  for (unsigned k = 1; k <= 80; ++k) {
    term *= exponent / k;
    decay += term;
  }

  // The weight of x is decay^(x^2). Past 16 sigma the rest is below 2^-180.
  std::vector<mpf_class> sums{real(1)};
  for (unsigned long x = 1; static_cast<double>(x) <= 16 * sigma; ++x) {
    mpf_class weight = real(0);
    mpf_pow_ui(weight.get_mpf_t(), decay.get_mpf_t(), x * x);
    sums.emplace_back(sums.back() + 2 * weight);
  }

  std::vector<Word> table;
  for (const mpf_class& sum : sums) {
    const Word entry = mpz_class(sum / sums.back() * real(0x1p63) + real(0.5)).get_ui();
    if (entry == Word{1} << 63) break;
    table.push_back(entry);
  }
  return table;
}

}  // namespace

void random::uniform(Stream&& stream, const Modulus& q, Row out) {
  bool all_below = true;
  for (size_t start = 0; start < out.size(); start += chunk) {
    const Row part = chunk_at(out, start);
    stream.fill(part);
    if (!ntt::backend_for(part.size()).truncate(part.data(), part.size(), q)) all_below = false;
  }
  if (all_below) return;

  const Word mask = (Word{1} << q.bits()) - 1;
  std::array<Word, 128> spare{};
  size_t used = spare.size();
  for (Word& word : out) {
    while (word >= q.value()) {
      if (used == spare.size()) {
        stream.fill(spare);
        used = 0;
      }
      word = spare[used++] & mask;
    }
  }
}

void random::ternary(Stream&& stream, Row out) {
  // Magnitude 0 a third of the time; the sign bit splits the rest.
  constexpr std::array<Word, 1> third{(Word{1} << 63) / 3 + 1};
  scan(stream, third, out);
}

void random::gaussian(Stream&& stream, const Gaussian& distribution, Row out) {
  scan(stream, *Access::state(distribution), out);
}

void sample_uniform(const Generator& generator, const Modulus& q, Row out) {
  random::Seed seed = random::draw_seed(generator);
  // This seed gives nothing but the samples, which are meant to be published.
  declassify(std::span(seed.words));
  random::uniform({seed, 0}, q, out);
}

void sample_ternary(const Generator& generator, std::span<std::int64_t> out) {
  random::ternary({random::draw_seed(generator), 0}, as_row(out));
}

Gaussian::Gaussian(double sigma) : sigma_(sigma), state_(share(cumulative_table(sigma))) {}

std::int64_t Gaussian::tail() const noexcept { return std::ssize(*state_); }

void Gaussian::sample(const Generator& generator, std::span<std::int64_t> out) const {
  random::gaussian({random::draw_seed(generator), 0}, *this, as_row(out));
}

}  // namespace zinc
