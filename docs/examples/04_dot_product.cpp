// BFV: the dot product of two encrypted vectors, and the noise budget that it uses.
#include <iostream>

#include <zinc/bfv.hpp>

namespace bfv = zinc::bfv;

int main() {
  const bfv::Context context(bfv::Parameters::choose({.depth = 1, .plain_modulus = 65537}));
  std::cout << context.parameters() << '\n';
  const auto secret_key = context.generate_secret_key();
  const bfv::Encryptor encryptor(context.generate_public_key(secret_key));
  const bfv::Evaluator evaluator(context.generate_evaluation_keys(secret_key, {.sum_slots = true}));
  const bfv::Decryptor decryptor(secret_key);

  const auto a = encryptor.encrypt({3, -1, 4, 1, -5});
  const auto b = encryptor.encrypt({2, 7, 1, -8, 2});
  const auto dot = evaluator.sum_slots(evaluator.multiply(a, b));

  const std::int64_t result = decryptor.decrypt(dot)[0];
  std::cout << "a . b = " << result << "; the budget fell from " << decryptor.noise_budget(a)
            << " to " << decryptor.noise_budget(dot) << " bits\n";
  return result == -15 ? 0 : 1;
}
