// CKKS: a server computes the mean and the variance of a column that it cannot read.
#include <cmath>
#include <iostream>
#include <vector>

#include <zinc/ckks.hpp>

namespace ckks = zinc::ckks;

int main() {
  const std::vector<double> column{12, 14, 14, 14, 15, 15, 17, 19};

  // Three levels in a row: a mean, a square, and another mean.
  const ckks::Context context(ckks::Parameters::choose({.depth = 3, .check_overflow = true}));
  const auto secret_key = context.generate_secret_key();
  const ckks::Encryptor encryptor(secret_key);
  const ckks::Decryptor decryptor(secret_key);

  const auto keys = context.generate_evaluation_keys(secret_key, {.sum_slots = true});
  const ckks::Vector x = ckks::Vector::encrypt(encryptor, column).with(keys);
  const ckks::Vector d = x - mean(x);  // a length of 1 goes with any length
  const std::vector<double> variance = mean(d * d).decrypt(decryptor);  // one value

  const double average = mean(x).decrypt(decryptor)[0];
  std::cout << "mean " << average << ", variance " << variance[0] << '\n';
  return std::abs(average - 15) + std::abs(variance[0] - 4) < 1e-4 ? 0 : 1;
}
