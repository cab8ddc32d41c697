// The C++ side of an exchange of files with Python, in the current folder.
//   plan     writes `plan`
//   serve    reads `plan`, `keys` and `sent`, and writes `reply`
//   encrypt  reads `contract`, and writes `secret`, `keys` and `sent`
//   decrypt  reads `secret` and `reply`, and prints the values
#include <fstream>
#include <iostream>

#include <zinc/program.hpp>

namespace {

using namespace zinc::bfv;

template <class T>
T read(const char* name) {
  return zinc::load<T>(std::ifstream(name, std::ios::binary));
}

void write(const char* name, const auto& object) {
  std::ofstream out(name, std::ios::binary);
  zinc::save(object, out);
}

void act(const std::string& role) {
  if (role == "plan") {
    Program program;
    const Expression x = program.input("x", {2, 3}, {-9, 9});
    const Expression squares = x * x;
    program.output("y", matmul(squares, program.constant({3}, {1, 2, 3})));
    write("plan", program.plan());
  } else if (role == "serve") {
    const auto outputs =
        read<Plan>("plan").run({read<Tensor>("sent")}, read<EvaluationKeys>("keys"));
    write("reply", outputs.begin()->second);
  } else if (role == "encrypt") {
    const auto contract = read<Contract>("contract");
    const Context context(contract.parameters());
    const SecretKey secret = context.generate_secret_key();
    write("secret", secret);
    write("keys", context.generate_evaluation_keys(secret, contract.keys()));
    write("sent", contract.encrypt("x", {1, 2, 3, -4, 5, -9}, Encryptor(secret)));
  } else {
    for (const auto value : read<Tensor>("reply").decrypt(Decryptor(read<SecretKey>("secret"))))
      std::cout << value << ' ';
  }
}

}  // namespace

int main(int count, char** arguments) {
  if (count != 2) return 2;
  act(arguments[1]);
}
