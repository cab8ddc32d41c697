// The back end's own source, compiled over the model and under another name.
#include "tests/ntt/avx512_model.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
#define avx512dq_backend avx512dq_model
#include "ntt/avx512/dq.cpp"  // NOLINT(bugprone-suspicious-include)
