// A client and a server that share nothing but bytes.
#include <iostream>
#include <sstream>

#include <zinc/bgv.hpp>

namespace bgv = zinc::bgv;

namespace {

std::vector<std::byte> server(std::istream& request) {
  const auto keys = zinc::load<bgv::EvaluationKeys>(request);  // makes a context of its own
  const auto x = zinc::load<bgv::Ciphertext>(request, keys);   // must belong to these keys
  return zinc::to_bytes(bgv::Evaluator(keys).square(x));
}

}  // namespace

int main() {
  const bgv::Context context(bgv::Parameters::choose({.depth = 1, .plain_modulus = 65537}));
  const auto secret_key = context.generate_secret_key();

  std::stringstream request;
  zinc::save(context.generate_evaluation_keys(secret_key), request);
  zinc::save(bgv::Encryptor(secret_key).encrypt(12), request);

  const auto answer = zinc::load<bgv::Ciphertext>(server(request), secret_key);
  const std::int64_t square = bgv::Decryptor(secret_key).decrypt(answer)[0];
  std::cout << "12^2 = " << square << '\n';
  return square == 144 ? 0 : 1;
}
