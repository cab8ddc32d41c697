// Searches encrypted embeddings for the nearest to each of some encrypted queries. The server sees
// neither, and returns the cosines; the client picks the largest.
#include <algorithm>
#include <cmath>
#include <iostream>
#include <numeric>
#include <random>
#include <span>
#include <vector>

#include <zinc/program.hpp>

namespace ckks = zinc::ckks;

namespace {

constexpr std::size_t length = 64;

/// Adds noise to each row, and gives it the length 1.
std::vector<double> blurred(std::vector<double> rows, double deviation, std::mt19937& random) {
  for (double& x : rows) x += std::normal_distribution(0.0, deviation)(random);
  for (auto row = rows.begin(); row != rows.end(); row += length) {
    const double norm = std::sqrt(std::inner_product(row, row + length, row, 0.0));
    std::for_each(row, row + length, [&](double& x) { x /= norm; });
  }
  return rows;
}

}  // namespace

int main() {
  // The plan has room for so many, and each run may bring fewer.
  constexpr std::size_t most_stored = 4096;
  constexpr std::size_t most_queries = 4;
  ckks::Program program;
  const ckks::Expression stored = program.input("stored", {most_stored, length}, {-1, 1});
  const ckks::Expression queries = program.input("queries", {most_queries, length}, {-1, 1});
  program.output("cosines", assume(matmul(queries, transpose(stored)), {-1.001, 1.001}), 1e-3);
  const ckks::Plan plan = program.plan();
  std::cout << plan;

  const ckks::Contract contract = plan.contract();
  const ckks::Context context(contract.parameters());
  const ckks::SecretKey secret = context.generate_secret_key();
  const ckks::EvaluationKeys keys = context.generate_evaluation_keys(secret, contract.keys());
  const ckks::Encryptor encryptor(secret);

  // The server keeps this tensor, and uses it for every search.
  constexpr std::size_t count = 3000;
  std::mt19937 random(1);
  const std::vector<double> embeddings = blurred(std::vector<double>(count * length), 1, random);
  const ckks::Tensor database = contract.encrypt("stored", embeddings, encryptor);

  for (const std::vector<std::size_t>& wanted : {std::vector<std::size_t>{7, 1234, 2999}, {500}}) {
    std::vector<double> rows;
    for (const std::size_t k : wanted)
      rows.insert(rows.end(), &embeddings[k * length], &embeddings[k * length] + length);
    const ckks::Tensor sent = contract.encrypt("queries", blurred(rows, 0.05, random), encryptor);

    const ckks::Tensor reply = plan.run({database, sent}, keys).at("cosines");

    const std::vector<double> cosines = reply.decrypt(ckks::Decryptor(secret));  // {queries, 3000}
    for (std::size_t q = 0; q < wanted.size(); ++q) {
      const auto row = std::span(cosines).subspan(q * count, count);
      const auto nearest = static_cast<std::size_t>(std::ranges::max_element(row) - row.begin());
      std::cout << "near " << wanted[q] << ": " << nearest << ", at a cosine of " << row[nearest]
                << '\n';
      if (nearest != wanted[q]) return 1;
    }
  }
}
