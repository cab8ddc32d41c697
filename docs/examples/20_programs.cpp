// CKKS: a logistic regression as a Program. The server keeps the weights, and the client the rows.
#include <cmath>
#include <iostream>
#include <vector>

#include <zinc/program.hpp>

namespace ckks = zinc::ckks;

int main() {
  std::vector<double> weights;
  for (int j = 0; j < 30; ++j) weights.push_back((j % 7 - 3) / 16.0);
  std::vector<double> values;
  for (int i = 0; i < 1000 * 30; ++i) values.push_back(4 * std::sin(i * i));

  ckks::Program program;
  const ckks::Expression x = program.input("x", {1000, 30}, {-4, 4});
  const ckks::Expression w = program.constant({30}, weights);
  program.output("score", sigmoid(matmul(x, w) + 0.5), 1e-3);
  const ckks::Plan plan = program.plan();
  std::cout << plan;

  // The client.
  const auto contract = zinc::load<ckks::Contract>(zinc::to_bytes(plan.contract()));
  const ckks::Context context(contract.parameters());
  const ckks::SecretKey secret = context.generate_secret_key();
  const ckks::EvaluationKeys keys = context.generate_evaluation_keys(secret, contract.keys());
  const ckks::Tensor sent = contract.encrypt("x", values, ckks::Encryptor(secret));

  // The server.
  const ckks::Tensor score = plan.run({sent}, keys).at("score");

  // The client again.
  const std::vector<double> result = score.decrypt(ckks::Decryptor(secret));

  const std::vector<double> expected = plan.run_in_clear({{"x", values}}).at("score");
  for (std::size_t i = 0; i < result.size(); ++i) {
    if (std::abs(result[i] - expected[i]) > 1e-3) return 1;
  }
  return result.size() == 1000 ? 0 : 1;
}
