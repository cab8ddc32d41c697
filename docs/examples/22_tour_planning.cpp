// The tour's last part: one small program, and what the planner makes of it.
#include <cmath>
#include <iostream>

#include <zinc/program.hpp>

int main() {
  using namespace zinc::ckks;
  Program program;
  const Expression x = program.input("x", {4, 2}, {0, 10});
  const Expression z = matmul(x, program.constant({2}, {0.2, -0.1})) - 0.5;
  program.output("y", sigmoid(z), 0.01);
  const Plan plan = program.plan();
  std::cout << plan << plan.listing();
}
