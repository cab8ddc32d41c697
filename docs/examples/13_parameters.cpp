// The three ways to parameters, and the tables of docs/parameters.md.
#include <iostream>

#include <zinc/bfv.hpp>
#include <zinc/bgv.hpp>
#include <zinc/ckks.hpp>

namespace bfv = zinc::bfv;
namespace bgv = zinc::bgv;
namespace ckks = zinc::ckks;

int main() {
  const auto chosen = ckks::Parameters::choose(
      {.depth = 3, .precision_bits = 30, .max_magnitude = 1000, .check_overflow = true});
  const auto preset = bgv::Parameters::preset("n8192");
  const auto primes = zinc::find_primes(8192, std::vector{60, 40, 40, 60});
  const ckks::Parameters given({.degree = 8192,
                                .primes = {primes[0], primes[1], primes[2]},
                                .special_primes = {primes[3]},
                                .scale = 0x1p40});
  std::cout << chosen << '\n' << preset << '\n' << given << "\n\n";

  for (const char* name : {"paper", "n4096", "n8192", "n16384", "n32768", "n65536"}) {
    std::cout << "| `" << name << "` | " << ckks::Parameters::preset(name).depth() << " | "
              << bfv::Parameters::preset(name).depth() << " | "
              << bgv::Parameters::preset(name).depth() << " |\n";
  }
  for (const std::size_t depth : {0U, 1U, 2U, 4U, 8U, 16U, 32U}) {
    std::cout << "| " << depth << " | " << ckks::Parameters::choose({.depth = depth}).degree()
              << " | " << bfv::Parameters::choose({.depth = depth}).degree() << " | "
              << bgv::Parameters::choose({.depth = depth}).degree() << " |\n";
  }
  return chosen.depth() == 3 && given.depth() == 2 ? 0 : 1;
}
