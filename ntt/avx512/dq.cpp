// The AVX-512 DQ back end: doubles for narrow primes, and 64-bit products for wide ones.
#include "ntt/avx512/lanes.hpp"
#include "ntt/vector/backend.hpp"

namespace zinc::ntt {
namespace {

using Dq = avx512::Lanes<struct DqUnit>;

constexpr auto kernels =
    vector::with_wide_kernels<Dq>(vector::real_kernels<Dq, vector::Headroom::ample>,
                                  vector::real_kernels<Dq, vector::Headroom::tight>);

}  // namespace

constinit const Backend avx512dq_backend = vector::make_backend<Dq>("avx512dq", kernels);

}  // namespace zinc::ntt
