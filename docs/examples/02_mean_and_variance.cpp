// CKKS: a server computes the mean and the variance of a column that it cannot read.
#include <cmath>
#include <iostream>
#include <vector>

#include <zinc/ckks.hpp>

namespace ckks = zinc::ckks;

int main() {
  const std::vector<double> column{12, 14, 14, 14, 15, 15, 17, 19};
  const double one_nth = 1.0 / static_cast<double>(column.size());

  // The longest chain has two multiplications: one by 1/n, and one square.
  const ckks::Context context(ckks::Parameters::choose({.depth = 2, .check_overflow = true}));
  const auto secret_key = context.generate_secret_key();
  const ckks::Evaluator server(context.generate_evaluation_keys(secret_key, {.sum_slots = true}));
  const ckks::Ciphertext x = ckks::Encryptor(secret_key).encrypt(column);

  // The unused slots hold 0, so they add nothing to a sum. variance = E[x^2] - E[x]^2.
  const auto mean = server.multiply(server.sum_slots(x), one_nth);
  const auto mean_of_squares = server.multiply(server.sum_slots(server.square(x)), one_nth);
  const auto variance = server.subtract(mean_of_squares, server.square(mean));

  const ckks::Decryptor decryptor(secret_key);
  const double m = decryptor.decrypt(mean)[0];
  const double v = decryptor.decrypt(variance)[0];
  std::cout << "mean " << m << ", variance " << v << '\n';
  return std::abs(m - 15) + std::abs(v - 4) < 1e-4 ? 0 : 1;
}
