// Usage: zinc-count-instructions zinc|zinc_ntt DEGREE
// Runs one warm encryption inside counted_encryption(), for Callgrind to count. See
// instructions.py.
#include <iostream>
#include <string>

#include <zinc/insecure.hpp>

#include "bench/scaling.hpp"

namespace {

template <class Method>
[[gnu::noinline]] void counted_encryption(const Method& method, zinc::ckks::Ciphertext& out) {
  method.encrypt(12345, out);
}

template <class Method>
void run(std::size_t degree) {
  const Method method(zinc::bench::scaling_encryptor(degree));
  zinc::ckks::Ciphertext out = method.encrypt(0);
  counted_encryption(method, out);
  std::cout << zinc::backend_name() << ' ' << out.size() * out.part(0).ring().size() * degree
            << '\n';
}

}  // namespace

int main(int argc, char** argv) try {
  const std::string method = argc == 3 ? argv[1] : "";
  if (method == "zinc") {
    run<zinc::insecure::ZincEncryptor<zinc::Ckks>>(std::stoul(argv[2]));
  } else if (method == "zinc_ntt") {
    run<zinc::insecure::ZincNttEncryptor<zinc::Ckks>>(std::stoul(argv[2]));
  } else {
    std::cerr << "usage: zinc-count-instructions zinc|zinc_ntt DEGREE\n";
    return 2;
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
