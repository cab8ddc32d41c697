// zinc-shared: encrypt four columns with one mask, add two such bundles, and compute across lanes.
#include <cmath>
#include <iostream>
#include <vector>

#include <zinc/ckks.hpp>

namespace ckks = zinc::ckks;

int main() {
  const ckks::Context context(ckks::Parameters::choose({.depth = 1, .check_overflow = true}));
  const ckks::SecretKey owner = context.generate_secret_key();
  const std::vector<std::vector<double>> columns{{1, 2}, {3, 4}, {5, 6}, {7, 8}};

  std::vector<ckks::SecretKey> secrets;
  while (secrets.size() < columns.size()) secrets.push_back(context.generate_secret_key());
  const ckks::BundleKey key = context.generate_bundle_key(secrets);
  const ckks::Bundle bundle = ckks::BundleEncryptor(key).encrypt(columns);
  const ckks::Ciphertext x = bundle.lane(3);  // under secrets[3]

  const ckks::Rekeyer rekeyer(context.generate_rekeying_key(secrets, owner));
  const std::vector<ckks::Ciphertext> xs = rekeyer.rekey(bundle);  // under owner

  const ckks::Evaluator server(context.generate_evaluation_keys(owner));
  const auto again = zinc::load<ckks::Bundle>(zinc::to_bytes(bundle), context);
  const double lane = ckks::Decryptor(secrets[3]).decrypt(x)[1];
  const double sum = ckks::Decryptor(secrets[0]).decrypt(server.add(bundle, again).lane(0))[1];
  const double product = ckks::Decryptor(owner).decrypt(server.multiply(xs[1], xs[2]))[1];
  std::cout << lane << ' ' << sum << ' ' << product << '\n';
  return std::abs(lane - 8) + std::abs(sum - 4) + std::abs(product - 24) < 1e-4 ? 0 : 1;
}
