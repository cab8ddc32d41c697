// HEXL's transforms, in place and fully reduced like the others.
#include <hexl/ntt/ntt.hpp>

#include "bench/cases.hpp"

namespace zinc::bench {

void add_hexl_cases() {
  benchmark::AddCustomContext("hexl", ZINC_HEXL_VERSION);
  for (const int bits : ntt_bits) {
    const std::string name = std::to_string(ntt_degree) + "x" + std::to_string(bits);
    const auto ntt = std::make_shared<intel::hexl::NTT>(ntt_degree, ntt_prime(bits));
    const Lazy<NttInput> data = lazy<NttInput>(ntt_prime(bits));
    add_step("ntt_forward", "hexl", name, data, [=](NttInput& in) {
      return ntt->ComputeForward(in.words.data(), in.words.data(), 1, 1), in.words[0];
    });
    add_step("ntt_inverse", "hexl", name, data, [=](NttInput& in) {
      return ntt->ComputeInverse(in.words.data(), in.words.data(), 1, 1), in.words[0];
    });
  }
}

}  // namespace zinc::bench
