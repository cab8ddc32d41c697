// Measures the sampler, and the noise after each squaring, beside what is predicted. It prints the
// rows that docs/noise.md plots, and fails if a measurement is far from its prediction.
#include <cmath>
#include <iostream>
#include <numbers>
#include <vector>

#include <zinc/schemes/all.hpp>
#include <zinc/study.hpp>

using namespace zinc;

namespace {

bool measure_sampler() {
  std::vector<std::int64_t> samples(1 << 22);
  Gaussian().sample(Generator::seeded_for_study(1), samples);
  std::vector<double> counts(61);
  for (const std::int64_t x : samples) ++counts.at(static_cast<std::size_t>(x + 30));

  bool close = true;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const double x = static_cast<double>(i) - 30;
    const double ideal =
        (1 << 22) * std::exp(-x * x / (2 * 3.2 * 3.2)) / (3.2 * std::sqrt(2 * std::numbers::pi));
    std::cout << "sampler " << x << ' ' << counts[i] << ' ' << ideal << '\n';
    close = close && std::abs(counts[i] - ideal) < 5 * std::sqrt(ideal) + 1;
  }
  return close;
}

/// log2 of the deviation at which decryption fails. The worst coefficient has about 4 deviations.
template <Scheme S>
double failure_line(const Ciphertext<S>& x) {
  const ParameterSpec& spec = x.context().parameters().spec();
  if constexpr (std::same_as<S, Ckks>) {
    // A slot's error is then as large as the value 1.
    return std::log2(x.scale() / std::sqrt(static_cast<double>(spec.degree))) - 2;
  } else {
    const double t = std::same_as<S, Bfv> ? static_cast<double>(spec.plain_modulus) : 1;
    return static_cast<double>(x.part(0).ring().bits()) - std::log2(2 * t) - 2;
  }
}

/// Squares the value 1, so that the message stays the same.
template <Scheme S>
bool measure_depth(const char* name) {
  const Context<S> context(Parameters<S>::preset("n16384"),
                           {.generator = Generator::seeded_for_study(1)});
  const auto key = context.generate_secret_key();
  const Evaluator<S> evaluator(context.generate_evaluation_keys(key));
  auto x = Encryptor<S>(context.generate_public_key(key)).encrypt(1);
  for (std::size_t squarings = 0;; ++squarings) {
    long double variance = 0;
    for (const long double e : study::noise(key, x, 1))
      variance += e * e / context.parameters().degree();
    const long double measured = std::log2(variance) / 2;
    const double predicted = std::log2(study::predicted_noise(context.parameters(), squarings));
    std::cout << name << ' ' << squarings << ' ' << measured << ' ' << predicted << ' '
              << failure_line(x) << '\n';
    if (std::abs(measured - predicted) > 3) return false;
    if (x.level() == 0) return true;
    evaluator.square(x, x);
  }
}

}  // namespace

int main() {
  return measure_sampler() && measure_depth<Ckks>("CKKS") && measure_depth<Bfv>("BFV") &&
                 measure_depth<Bgv>("BGV")
             ? 0
             : 1;
}
