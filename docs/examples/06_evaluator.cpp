// One circuit in all three schemes. It never mentions a level or a scale.
#include <cmath>
#include <iostream>
#include <vector>

#include <zinc/bfv.hpp>
#include <zinc/bgv.hpp>
#include <zinc/ckks.hpp>

namespace {

template <zinc::Scheme S>
bool sums_the_squares(const zinc::Parameters<S>& parameters) {
  const zinc::Context<S> context(parameters);
  const auto secret_key = context.generate_secret_key();
  const zinc::Encryptor<S> encryptor(context.generate_public_key(secret_key));
  const zinc::Evaluator<S> evaluator(
      context.generate_evaluation_keys(secret_key, {.rotations = {1, -1}, .sum_slots = true}));

  const std::vector<typename S::Value> values{3, 4};
  const auto x = encryptor.encrypt(values);
  const auto y = evaluator.add(evaluator.multiply(x, x), x);  // x is a level higher, and is aligned
  const auto z = evaluator.sum_slots(evaluator.rotate(evaluator.subtract(y, x), 1));

  const auto total = zinc::Decryptor<S>(secret_key).decrypt(z)[0];
  std::cout << parameters << "\n  3^2 + 4^2 = " << total << '\n';
  return std::abs(static_cast<double>(total) - 25) < 1e-4;
}

}  // namespace

int main() {
  const bool right =
      sums_the_squares(zinc::ckks::Parameters::choose({.depth = 2, .check_overflow = true})) &&
      sums_the_squares(zinc::bfv::Parameters::choose({.depth = 2, .plain_modulus = 65537})) &&
      sums_the_squares(zinc::bgv::Parameters::choose({.depth = 2, .plain_modulus = 65537}));
  return right ? 0 : 1;
}
