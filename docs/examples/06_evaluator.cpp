// One circuit in all three schemes. It never mentions a level or a scale.
#include <cmath>
#include <iostream>
#include <vector>

#include <zinc/bfv.hpp>
#include <zinc/bgv.hpp>
#include <zinc/ckks.hpp>

namespace {

template <zinc::Scheme S>
bool computes(const zinc::Parameters<S>& parameters) {
  const zinc::Context<S> context(parameters);
  const auto secret_key = context.generate_secret_key();
  const zinc::Encryptor<S> encryptor(context.generate_public_key(secret_key));
  const auto keys = context.generate_evaluation_keys(secret_key, {.rotations = {1, 2, -1}});
  const zinc::Evaluator<S> evaluator(keys);

  const std::vector<typename S::Value> values{3, 4, 5};
  const auto x = encryptor.encrypt(values);
  const auto y = evaluator.add(evaluator.multiply(x, x), x);  // x is a level higher, and is aligned
  const auto left = evaluator.rotate(x, 1);
  const auto both = evaluator.rotate_many(x, {2, -1});
  // The first slots of y, left and both[0] hold 3^2 + 3, 4 and 5.
  const auto z = evaluator.add(y, evaluator.multiply(left, both[0]));

  const auto first = zinc::Decryptor<S>(secret_key).decrypt(z)[0];
  std::cout << parameters << "\n  3^2 + 3 + 4 * 5 = " << first << '\n';
  return std::abs(static_cast<double>(first) - 32) < 1e-4;
}

}  // namespace

int main() {
  const bool right =
      computes(zinc::ckks::Parameters::choose({.depth = 2, .check_overflow = true})) &&
      computes(zinc::bfv::Parameters::choose({.depth = 2, .plain_modulus = 65537})) &&
      computes(zinc::bgv::Parameters::choose({.depth = 2, .plain_modulus = 65537}));
  return right ? 0 : 1;
}
