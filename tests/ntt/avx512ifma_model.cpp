// The back end's own source, compiled over the model and under another name.
#include "tests/ntt/avx512_model.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
#define avx512ifma_backend avx512ifma_model
#include "ntt/avx512/ifma.cpp"  // NOLINT(bugprone-suspicious-include)
