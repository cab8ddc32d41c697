// The first half of docs/tour.md: RLWE (ring learning with errors) by hand, on a ring small enough
// to print. Nothing here is secure.
#include <cmath>
#include <iomanip>
#include <iostream>
#include <vector>

#include <zinc/schemes/all.hpp>
#include <zinc/study.hpp>

using namespace zinc;
using Integers = std::vector<std::int64_t>;

namespace {

Integers integers(const Poly<Coeff>& a) {
  Integers values;
  for (std::size_t i = 0; i < a.ring().degree(); ++i)
    values.push_back(std::stoll(coefficient(a, i)));
  return values;
}

void show(const std::string& name, const auto& values) {
  std::cout << std::left << std::setw(12) << name << std::right;
  for (const auto value : values) std::cout << std::setw(8) << value;
  std::cout << '\n';
}

void expect(bool condition) {
  if (!condition) throw std::runtime_error("the tour went wrong");
}

void polynomials(const Ring& ring) {
  const Poly<Coeff> a(ring, Integers{1, 2, 0, 0, 0, 0, 0, 300});  // 1 + 2X + 300X^7
  const Poly<Coeff> x(ring, Integers{0, 1});                      // X
  const Poly<Coeff> product = to_coeff(to_ntt(a) * to_ntt(x));
  show("a", integers(a));
  show("a * X", integers(product));
  show("a mod 97", a.row(0));
  show("a mod 113", a.row(1));
  show("a mod 193", a.row(2));
  show("NTT(a)", to_ntt(a).row(0));
  show("NTT(X)", to_ntt(x).row(0));
  show("NTT(a * X)", to_ntt(product).row(0));
  expect(integers(product) == Integers{-300, 1, 2, 0, 0, 0, 0, 0});
}

void by_hand(const Ring& ring) {
  const Generator generator = Generator::seeded_for_study(1);
  Integers small(8);
  const auto ternary = [&] {
    sample_ternary(generator, small);
    return to_ntt(Poly<Coeff>(ring, small));
  };
  const auto error = [&] {
    Gaussian().sample(generator, small);
    return to_ntt(Poly<Coeff>(ring, small));
  };

  const Poly<Ntt> s = ternary();
  Poly<Ntt> a(ring);
  for (std::size_t i = 0; i < ring.size(); ++i)
    sample_uniform(generator, ring.modulus(i), a.row(i));
  const Poly<Ntt> b = error() - a * s;
  show("s", integers(to_coeff(s)));
  show("b", integers(to_coeff(b)));
  show("b + a*s", integers(to_coeff(b + a * s)));

  const Poly<Ntt> m = to_ntt(Poly<Coeff>(ring, Integers{3000, 1000, 4000, -1000}));
  const Poly<Ntt> u = ternary();
  const Poly<Ntt> c0 = b * u + error() + m;
  const Poly<Ntt> c1 = a * u + error();
  show("c0", integers(to_coeff(c0)));
  show("c1", integers(to_coeff(c1)));

  Integers phase = integers(to_coeff(c0 + c1 * s));
  show("c0 + c1*s", phase);
  for (std::int64_t& value : phase) value = std::lround(static_cast<double>(value) / 1000);
  show("rounded", phase);
  expect(phase == Integers{3, 1, 4, -1, 0, 0, 0, 0});
}

template <Scheme S>
void where_the_message_goes(const std::string& name) {
  const Parameters<S> toy({.degree = 8,
                           .primes = {97, 113, 193},
                           .scale = IntegerScheme<S> ? 0 : 1000,
                           .plain_modulus = IntegerScheme<S> ? 10 : 0,
                           .security = Security::none});
  const Context<S> context(toy, {.generator = Generator::seeded_for_study(1)});
  const SecretKey<S> key = context.generate_secret_key();
  const Ciphertext<S> three = Encryptor<S>(key).encrypt(3);
  show(name, integers(study::phase(key, three)));
  expect(std::lround(Decryptor<S>(key).decrypt(three)[0]) == 3);
}

}  // namespace

int main() try {
  const Ring ring(8, std::vector<std::uint64_t>{97, 113, 193});
  polynomials(ring);
  by_hand(ring);
  where_the_message_goes<Ckks>("CKKS");
  where_the_message_goes<Bfv>("BFV");
  where_the_message_goes<Bgv>("BGV");
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
