// Reads the values of the paper's method with no key, given one known value. The same lines get
// nothing from zinc-once.
#include <cmath>
#include <iostream>

#include <zinc/ckks.hpp>
#include <zinc/insecure.hpp>

namespace ckks = zinc::ckks;

namespace {

double read_without_key(const ckks::Ciphertext& x, const ckks::Ciphertext& known,
                        double known_value) {
  // The cached zero cancels: c0 - c0' = scale * (m - m') + two small errors.
  const auto difference = zinc::to_coeff(x.part(0) - known.part(0));
  return known_value + std::stod(zinc::coefficient(difference, 0)) / x.scale();
}

}  // namespace

int main() {
  const ckks::Context context(ckks::Parameters::preset("paper"));
  const ckks::Encryptor encryptor(context.generate_public_key(context.generate_secret_key()));
  const zinc::insecure::ZincEncryptor reused(encryptor);
  ckks::ZeroPool once(encryptor);
  once.refill(6);

  bool as_claimed = true;
  for (const double salary : {52000.0, 61500.5, 48250.25}) {
    const double leaked = read_without_key(reused.encrypt(salary), reused.encrypt(100), 100);
    const double hidden = read_without_key(once.encrypt(salary), once.encrypt(100), 100);
    std::cout.precision(10);
    std::cout << salary << ": read " << leaked << " from zinc, and " << hidden
              << " from zinc-once\n";
    as_claimed = as_claimed && std::abs(leaked - salary) < 1e-6 && std::abs(hidden) > 1e100;
  }
  return as_claimed ? 0 : 1;
}
