#include <iostream>
#include <zinc/program.hpp>

int main() {
  using namespace zinc::ckks;
  Program program;
  const Expression x = program.input("salaries", {4}, {0, 200000});  // a shape, and a range
  program.output("variance", mean(pow(x - mean(x), 2)), 1);          // the error to accept
  const Plan plan = program.plan();

  const Context context(plan.parameters());
  const SecretKey key = context.generate_secret_key();
  const EvaluationKeys keys = context.generate_evaluation_keys(key, plan.contract().keys());
  const Tensor sent = plan.contract().encrypt("salaries", {3e4, 5e4, 7e4, 9e4}, Encryptor(key));

  const Tensor variance = plan.run({sent}, keys).at("variance");  // a server can do this
  std::cout << variance.decrypt(Decryptor(key))[0] << '\n';       // 5e+08
}
