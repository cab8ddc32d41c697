// Usage: zinc-write-programs FOLDER
// Wrote the files beside it: a plan of each scheme, with its contract, keys, inputs and one output.
#include <filesystem>
#include <fstream>
#include <iostream>

#include "tests/support/programs.hpp"

namespace {

template <zinc::Scheme S>
void write_all(const std::filesystem::path& folder) {
  using namespace zinc::test;
  std::filesystem::create_directories(folder);
  const auto write = [&](const char* name, const auto& object) {
    std::ofstream file(folder / name, std::ios::binary);
    zinc::save(object, file);
  };
  const Client client(sample_program<S>().plan(toy));
  const auto inputs = client.encrypt(sample_inputs<S>());
  write("plan.zinc", client.plan);
  write("contract.zinc", client.plan.contract());
  write("secret.key", client.secret);
  write("eval.key", client.keys);
  write("x.zinc", inputs[0]);
  write("totals.zinc", client.plan.run(inputs, client.keys).at("totals"));
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) return 2;
  const std::filesystem::path folder = argv[1];
  write_all<zinc::Ckks>(folder / "ckks");
  write_all<zinc::Bfv>(folder / "bfv");
  write_all<zinc::Bgv>(folder / "bgv");
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
