#include "src/cli/files/accuracy.hpp"

#include <algorithm>
#include <cmath>

#include "src/cli/console.hpp"
#include "src/rlwe/noise.hpp"

namespace zinc::cli {
namespace {

using rlwe::NoiseModel;

/// A bound on the noise of a total, in bits. The sum over the slots multiplies one coefficient of
/// the noise by their number, and clears the others.
double total_noise(SchemeId scheme, const ParameterSpec& spec, std::uint64_t blocks) {
  const NoiseModel model(scheme, spec);
  const double summed = model.fresh() + std::log2(static_cast<double>(blocks)) / 2;
  const double slots = static_cast<double>(spec.degree) / (scheme == SchemeId::ckks ? 2 : 1);
  return NoiseModel::plus(summed, model.key_switch()) + std::log2(slots) + NoiseModel::tail;
}

/// The decimals that come out right when a value with this error is rounded.
int decimals_above(long double error) {
  return static_cast<int>(std::floor(-std::log10(2 * error)));
}

int noise_decimals(const ParameterSpec& spec, double scale, std::uint64_t summed_blocks) {
  // A slot has sqrt(N) times a coefficient's deviation and, as a product, a longer tail.
  const double slot = NoiseModel(SchemeId::ckks, spec).fresh() +
                      std::log2(static_cast<double>(spec.degree)) / 2 + 4;
  const double bits = summed_blocks == 0 ? slot : total_noise(SchemeId::ckks, spec, summed_blocks);
  return decimals_above(std::exp2(static_cast<long double>(bits)) / scale);
}

void warn_about_digits(const ParameterSpec& spec, const Column& column, std::uint64_t blocks) {
  const Reading& reading = column.reading;
  // Encoding works in doubles, and its error follows the largest value in the ciphertext.
  const auto kept = [&](long double magnitude, std::uint64_t summed) {
    return std::min(noise_decimals(spec, spec.scale, summed),
                    decimals_above(std::max(magnitude, 1e-30L) * 0x1p-50L));
  };
  const int values = kept(reading.largest, 0);
  const int total = kept(reading.sum_of_magnitudes, blocks);
  if (std::min(values, total) >= reading.decimals) return;
  const bool only_total = values >= reading.decimals;
  warn(fmt::format(
      "column {}: its digits cannot all be kept; {} right only to about 1e{}. Round or rescale the "
      "values, or use BFV or BGV with whole numbers",
      column.label, only_total ? "its total will be" : "its values will be",
      only_total ? -total : -values));
}

}  // namespace

int clear_decimals(const ParameterSpec& spec, double scale, std::uint64_t summed_blocks) {
  return std::max(0, noise_decimals(spec, scale, summed_blocks));
}

void warn_about_limits(SchemeId scheme, const ParameterSpec& spec, const Column& column,
                       std::uint64_t blocks) {
  const double modulus_bits = rlwe::log2_product(spec.primes);
  const long double limit = scheme == SchemeId::ckks
                                ? std::exp2(static_cast<long double>(modulus_bits) - 1) / spec.scale
                                : static_cast<long double>((spec.plain_modulus - 1) >> 1);
  if (column.reading.sum_of_magnitudes > limit) {
    warn(fmt::format(
        "column {}: its total could overflow. Its values add up to {:.3g} in magnitude, and "
        "these keys hold {:.3g}; sum smaller parts, or make keys with larger parameters",
        column.label, column.reading.sum_of_magnitudes, limit));
  }
  if (scheme == SchemeId::ckks) {
    warn_about_digits(spec, column, blocks);
  } else if (total_noise(scheme, spec, blocks) + 1 >= modulus_bits) {
    warn(fmt::format(
        "column {}: the noise of its total could overflow; make keys with larger parameters",
        column.label));
  }
}

}  // namespace zinc::cli
