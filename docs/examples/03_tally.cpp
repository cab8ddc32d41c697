// BGV: an exact tally. Each ballot has a 1 in its candidate's slot, and adding needs no key.
#include <array>
#include <iostream>

#include <zinc/bgv.hpp>

namespace bgv = zinc::bgv;

int main() {
  // Counts are modulo t, and come back in (-t/2, t/2]: up to 32768 votes here.
  const bgv::Context context(bgv::Parameters::choose({.depth = 0, .plain_modulus = 65537}));
  const auto secret_key = context.generate_secret_key();
  const bgv::Encryptor voter(context.generate_public_key(secret_key));
  const bgv::Evaluator counter(context);

  bgv::Ciphertext tally = voter.encrypt(0);
  for (const std::size_t choice : {0U, 2U, 2U, 1U, 2U, 0U, 2U}) {
    std::array<std::int64_t, 3> ballot{};
    ballot.at(choice) = 1;
    counter.add(tally, voter.encrypt(ballot), tally);
  }

  std::array<std::int64_t, 3> votes{};
  bgv::Decryptor(secret_key).decrypt(tally, votes);
  std::cout << "votes: " << votes[0] << ' ' << votes[1] << ' ' << votes[2] << '\n';
  return votes == std::array<std::int64_t, 3>{2, 1, 4} ? 0 : 1;
}
