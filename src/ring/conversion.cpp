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

Conversion::Conversion(Lift lift, Primes to, size_t threads)
    : lift_(std::move(lift)), to_(to), stride_(to[0].length() + gap) {
  places_.fill(no_row);
  const Primes from = lift_->from();
  if (from.size() < least_primes || from.size() >= MatrixSum::max_rows ||
      widest(from) > ntt::narrow_bits)
    return;

  std::uint8_t count = 0;
  bool has_wide = false;
  for (size_t i = 0; i < to.size(); ++i) {
    if (to[i].modulus().bits() > ntt::narrow_bits) {
      has_wide = true;
    } else if (!contains(from, to[i].modulus())) {
      places_.at(i) = count++;
    }
  }
  rows_ = Buffer(count * stride_);
  write_rows(count, threads);
  if (!has_wide) lift_.reset();
}

void Conversion::write_rows(size_t count, size_t threads) {
  const Lift& lift = lift_.value();
  const size_t n = to_[0].length();
  const size_t share = std::min(n, longest_share);
  std::array<Lift::Weights, MatrixSum::max_targets> weights;
  std::array<MatrixSum::Target, MatrixSum::max_targets> targets{};
  MatrixSum sum{.rows = lift.pieces().data(),
                .stride = n,
                .row_count = lift.from().size() + 1,
                .bits = widest(lift.from()),
                .targets = targets.data()};
  for (size_t i = 0; i < to_.size(); ++i) {
    if (places_[i] == no_row) continue;
    const size_t t = sum.target_count++;
    weights[t] = lift.weights(to_[i].modulus());
    targets[t] = {&rows_.words()[places_[i] * stride_], weights[t].data(), &to_[i].modulus()};
    if (sum.target_count < targets.size() && places_[i] + size_t{1} < count) continue;
    parallel_for(threads, n / share, [&](size_t part, size_t) {
      const NearestRounding rounding;
      to_[0].backend().matrix_sum(sum, part * share, (part + 1) * share);
    });
    sum.target_count = 0;
  }
}

void Conversion::add_to(RowSum& sum, size_t i, Word weight) const {
  if (places_[i] == no_row) return lift_.value().add_to(sum, to_[i].modulus(), weight);
  sum.add(rows_.words().subspan(places_[i] * stride_, to_[i].length()), weight);
}

}  // namespace zinc::ring
