#include "src/ring/conversion.hpp"

#include <algorithm>

#include "ntt/rounding.hpp"

namespace zinc::ring {
namespace {

using ntt::MatrixSum;

/// With fewer primes, reading the pieces again costs less than writing a row and reading it back.
constexpr size_t least_primes = 3;
/// Words between two rows, or the rows would all compete for the same sets of the cache.
constexpr size_t gap = ntt::min_vector_length;
/// What a thread takes at a time.
constexpr size_t longest_share = 4096;

bool contains(Primes primes, const Modulus& q) {
  for (size_t i = 0; i < primes.size(); ++i) {
    if (primes[i].modulus().value() == q.value()) return true;
  }
  return false;
}

int widest(Primes primes) {
  int bits = 0;
  for (size_t i = 0; i < primes.size(); ++i) bits = std::max(bits, primes[i].modulus().bits());
  return bits;
}

}  // namespace

void Conversion::write_ahead(size_t threads) {
  const Primes from = lift_.value().from();
  if (from.size() < least_primes || from.size() >= MatrixSum::max_rows ||
      widest(from) > ntt::narrow_bits)
    return;

  std::bitset<max_primes> wanted;
  for (size_t i = 0; i < to_.size(); ++i)
    wanted.set(i, to_[i].modulus().bits() <= ntt::narrow_bits && !contains(from, to_[i].modulus()));
  rows_ = Buffer(wanted.count() * stride());
  has_row_ = wanted;
  for (size_t next = 0; next < to_.size();) next = write_some(next, threads);
  if (widest(to_) <= ntt::narrow_bits) lift_.reset();
}

size_t Conversion::write_some(size_t next, size_t threads) {
  const Lift& lift = lift_.value();
  const size_t n = to_[0].length();
  std::array<std::array<Word, MatrixSum::max_rows>, MatrixSum::max_targets> weights;
  std::array<MatrixSum::Target, MatrixSum::max_targets> targets{};
  MatrixSum sum{.rows = lift.pieces().data(),
                .stride = n,
                .row_count = lift.from().size() + 1,
                .bits = widest(lift.from()),
                .targets = targets.data()};
  for (; next < to_.size() && sum.target_count < targets.size(); ++next) {
    if (!has_row_[next]) continue;
    const Modulus& q = to_[next].modulus();
    const size_t t = sum.target_count++;
    std::copy_n(lift.weights(q).begin(), sum.row_count, weights[t].begin());
    targets[t] = {&rows_.words()[start_of(next)], weights[t].data(), &q};
  }
  if (sum.target_count == 0) return next;

  const size_t share = std::min(n, longest_share);
  parallel_for(threads, n / share, [&](size_t part, size_t) {
    const NearestRounding rounding;
    to_[0].backend().matrix_sum(sum, part * share, (part + 1) * share);
  });
  return next;
}

size_t Conversion::stride() const { return to_[0].length() + gap; }

size_t Conversion::start_of(size_t i) const {
  return (has_row_ << (max_primes - i)).count() * stride();
}

void Conversion::add_to(RowSum& sum, size_t i, Word weight) const {
  if (!has_row_[i]) return lift_.value().add_to(sum, to_[i].modulus(), weight);
  sum.add(rows_.words().subspan(start_of(i), to_[i].length()), weight);
}

}  // namespace zinc::ring
