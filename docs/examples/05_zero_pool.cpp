// zinc-once: encrypt zeros while there is time, so that a value costs no transform when it arrives.
#include <cmath>
#include <iostream>
#include <vector>

#include <zinc/ckks.hpp>

namespace ckks = zinc::ckks;

int main() {
  const ckks::Context context(ckks::Parameters::choose({.check_overflow = true}));
  const auto secret_key = context.generate_secret_key();

  ckks::ZeroPool pool{ckks::Encryptor(context.generate_public_key(secret_key))};
  pool.refill(3);  // ahead of need; another thread may do this

  const std::uint64_t before = zinc::transform_count();
  std::vector<ckks::Ciphertext> readings;
  for (const double reading : {20.5, 21.0, 19.75}) readings.push_back(pool.encrypt(reading));
  const std::uint64_t transforms = zinc::transform_count() - before;

  const double last = ckks::Decryptor(secret_key).decrypt(readings.back())[0];
  std::cout << transforms << " transforms, " << pool.size() << " zeros left, last reading " << last
            << '\n';
  return transforms == 0 && std::abs(last - 19.75) < 1e-6 ? 0 : 1;
}
