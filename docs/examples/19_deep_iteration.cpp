// Solves x = a * cos(x) for 64 encrypted values of a, by an iteration that is 64 levels deep. The
// parameters have 8. It takes about 3 GB.
#include <cmath>
#include <iostream>

#include <zinc/ckks.hpp>

int main() {
  using namespace zinc;
  const auto show = [](const Progress& progress) {
    std::cerr << '\r' << progress.done << " of " << progress.total
              << (progress.done == progress.total ? "\n" : "");
  };
  const auto parameters = ckks::Parameters::choose(
      {.depth = 8, .slots = 64, .max_magnitude = 1, .bootstrapping = true});
  const ckks::Context context(parameters, {.threads = 2, .progress = show});
  const ckks::SecretKey secret_key = context.generate_secret_key();
  const auto keys = context.generate_evaluation_keys(secret_key, {.bootstrapping = true});
  std::cout << parameters << '\n';

  std::vector<double> factors;
  for (int i = 1; i <= 64; ++i) factors.push_back(i / 100.0);
  const auto cosine =
      ckks::Polynomial::approximate([](double v) { return std::cos(v); }, {-1, 1}, 7);

  const ckks::Vector a = ckks::Vector::encrypt(ckks::Encryptor(secret_key), factors).with(keys);
  ckks::Vector x = a;
  for (int round = 0; round < 16; ++round) x = a * evaluate(cosine, x);  // it bootstraps by itself

  const std::vector<double> solutions = x.decrypt(ckks::Decryptor(secret_key));
  std::cout << "for a = " << factors.back() << ", x = " << solutions.back() << '\n';
  for (std::size_t i = 0; i < factors.size(); ++i) {
    if (!(std::abs(solutions[i] - factors[i] * std::cos(solutions[i])) < 1e-5)) return 1;
  }
}
