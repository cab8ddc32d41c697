// zinc compare: the paper's experiment. Each method encrypts the same values, one a ciphertext.
#pragma once

#include <array>
#include <string_view>

#include <zinc/rlwe/scheme.hpp>

#include "src/cli/table/options.hpp"

namespace zinc::cli {

enum class Method { public_key, secret_key, zinc_once, zinc_shared, zinc_ntt, zinc, rache, packed };

struct MethodInfo {
  Method method;
  std::string_view name;
  bool secure;
};

inline constexpr std::array methods{
    MethodInfo{Method::public_key, "public", true},
    MethodInfo{Method::secret_key, "secret", true},
    MethodInfo{Method::zinc_once, "zinc-once", true},
    MethodInfo{Method::zinc_shared, "zinc-shared", true},
    MethodInfo{Method::zinc_ntt, "zinc-ntt", false},
    MethodInfo{Method::zinc, "zinc", false},
    MethodInfo{Method::rache, "rache", false},
    MethodInfo{Method::packed, "packed", true},
};

struct CompareOptions {
  std::string file;  ///< Empty for generated values.
  TableOptions table;
  SchemeId scheme = SchemeId::ckks;
  std::string preset = "paper";
  std::vector<std::string> methods;  ///< Empty for all.
  std::optional<std::uint64_t> limit;
  std::optional<std::size_t> pivots;
  std::size_t lanes = 16;
  std::size_t threads = 1;
  bool json = false;
};

void compare(const CompareOptions& options);

}  // namespace zinc::cli
