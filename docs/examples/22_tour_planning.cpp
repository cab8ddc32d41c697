// The tour's last part: one small program, and what the planner makes of it.
#include <cmath>
#include <iomanip>
#include <iostream>
#include <vector>

#include <zinc/program.hpp>

int main() {
  using namespace zinc::ckks;
  Program program;
  const Expression x = program.input("x", {4, 2}, {0, 10});
  const Expression z = matmul(x, program.constant({2}, {0.2, -0.1})) - 0.5;
  program.output("y", sigmoid(z), 0.01);
  const Plan plan = program.plan();
  std::cout << plan << plan.listing();

  // A seed makes every run print the same. It is not secure.
  const Context context(plan.parameters(), {.generator = zinc::Generator::seeded_for_study(1)});
  const SecretKey key = context.generate_secret_key();
  const EvaluationKeys keys = context.generate_evaluation_keys(key, plan.contract().keys());
  const std::vector<double> rows{0, 10, 2, 6, 7, 3, 10, 0};
  const Tensor sent = plan.contract().encrypt("x", rows, Encryptor(key));
  const std::vector<double> values = plan.run({sent}, keys).at("y").decrypt(Decryptor(key));
  const std::vector<double> exact = plan.run_in_clear({{"x", rows}}).at("y");

  std::cout << "decrypted  exact\n" << std::fixed << std::setprecision(4);
  for (std::size_t i = 0; i < values.size(); ++i) {
    std::cout << values[i] << "     " << exact[i] << '\n';
    if (std::abs(values[i] - exact[i]) > 0.01) return 1;
  }
}
