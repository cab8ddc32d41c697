// Small values that are put straight into the NTT slots are not a small error.
#include <algorithm>
#include <cmath>
#include <iostream>
#include <vector>

#include <zinc/ckks.hpp>
#include <zinc/study.hpp>

namespace ckks = zinc::ckks;

int main() {
  const ckks::Context context(ckks::Parameters::preset("paper"));
  const zinc::Ring& ring = context.ring();
  const auto key = context.generate_secret_key();
  const auto x = ckks::Encryptor(key).encrypt(42);
  const auto decrypt_with = [&](const zinc::Poly<zinc::Ntt>& error) {
    const auto phase = x.part(0) + error + x.part(1) * zinc::study::secret_polynomial(key);
    return std::stod(zinc::coefficient(zinc::to_coeff(phase), 0)) / x.scale();
  };

  std::vector<std::int64_t> samples(ring.degree());
  zinc::Gaussian().sample(zinc::Generator::seeded_for_study(1), samples);

  const zinc::Poly<zinc::Coeff> as_coefficients(ring, samples);
  zinc::Poly<zinc::Ntt> as_values(ring);
  for (std::size_t i = 0; i < ring.size(); ++i)
    std::ranges::copy(as_coefficients.row(i), as_values.row(i).begin());

  const double right = decrypt_with(zinc::to_ntt(as_coefficients));
  const double wrong = decrypt_with(as_values);
  std::cout << "as coefficients: " << right << "\nas NTT values:   " << wrong << '\n';
  return std::abs(right - 42) < 1e-9 && std::abs(wrong) > 1e100 ? 0 : 1;
}
