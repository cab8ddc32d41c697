// BFV: the count, the mean and the deviation of the costs of patients above an age. The sums are
// exact. Two clinics encrypt their own rows, and the server sees neither those nor the result.
#include <cmath>
#include <iostream>
#include <random>
#include <vector>

#include <zinc/program.hpp>

namespace bfv = zinc::bfv;

int main() {
  constexpr std::size_t rows = 4000;
  bfv::Program program;
  const bfv::Expression north = program.input("north", {rows, 2}, {{18, 80}, {0, 20000}});
  const bfv::Expression south = program.input("south", {rows, 2}, {{18, 80}, {0, 20000}});
  const auto column = [&](std::size_t j) {
    return concatenate({slice(north, 1, j, j + 1), slice(south, 1, j, j + 1)}, 1);
  };
  const bfv::Expression chosen = column(0) > 40;
  const bfv::Expression cost = column(1);
  program.output("count", sum(chosen));
  program.output("total", sum(chosen * cost));
  program.output("squares", sum(chosen * (cost * cost)));
  const bfv::Plan plan = program.plan();
  std::cout << plan;

  const bfv::Contract contract = plan.contract();
  const bfv::Context context(contract.parameters(), {.threads = 2});
  const bfv::SecretKey secret = context.generate_secret_key();
  const bfv::PublicKey public_key = context.generate_public_key(secret);

  std::mt19937 random(1);
  std::vector<bfv::Tensor> sent;
  std::int64_t count = 0;
  std::int64_t total = 0;
  std::int64_t squares = 0;
  for (const char* clinic : {"north", "south"}) {
    std::vector<std::int64_t> table;
    for (std::size_t i = 0; i < rows; ++i) {
      const auto age = static_cast<std::int64_t>(18 + random() % 63);
      const auto paid = static_cast<std::int64_t>(random() % 20001);
      table.insert(table.end(), {age, paid});
      if (age <= 40) continue;
      count += 1;
      total += paid;
      squares += paid * paid;
    }
    sent.push_back(contract.encrypt(clinic, table, bfv::Encryptor(public_key)));
  }

  const auto results = plan.run(sent, context.generate_evaluation_keys(secret, contract.keys()));
  const auto read = [&](const char* name) {
    return results.at(name).decrypt(bfv::Decryptor(secret))[0];
  };
  const auto patients = static_cast<double>(read("count"));
  const double mean = static_cast<double>(read("total")) / patients;
  std::cout << patients << " patients, with a mean cost of " << mean << " and a deviation of "
            << std::sqrt(static_cast<double>(read("squares")) / patients - mean * mean) << '\n';
  return read("count") == count && read("total") == total && read("squares") == squares ? 0 : 1;
}
