// The work on which Zinc, Lattigo and OpenFHE are compared. All of it is CKKS at scale 2^40 with a
// uniform ternary secret, on inputs that are encrypted with the public key.
//
//   operation  N      Q, in bits    P, in bits  input's level  what is timed
//   multiply   32768  60 + 14 x 40  5 x 50      14             with relinearization and rescaling
//   rotate     32768  60 + 14 x 40  5 x 50      14             by one slot
//   rotate_16  32768  60 + 14 x 40  5 x 50      14             by 1 to 16 slots, hoisted
//   sigmoid    32768  60 + 14 x 40  5 x 50      7              degree 63, with scaling from [-8, 8]
//   matrix     16384  60 + 4 x 40   2 x 55      4              256 x 256, with rescaling
//
// Keys have three digits and span the whole chain, also where the input has only its first primes.
// The matrix is dense and encoded ahead, and its vector is repeated over all slots.
//
// OpenFHE picks its own primes: a Q of these sizes, and a P of 60-bit ones. It needs one more level
// for the sigmoid, and so starts it at level 8.
#pragma once

#include "bench/cases.hpp"
#include "bench/instruments.hpp"

namespace zinc::bench {

enum class Operation { multiply, rotate, rotate_16, sigmoid, matrix };

inline constexpr std::array operations{Operation::multiply, Operation::rotate, Operation::rotate_16,
                                       Operation::sigmoid, Operation::matrix};

inline constexpr int first_prime_bits = 60;
inline constexpr int scale_bits = 40;
inline constexpr std::size_t key_digits = 3;

std::string operation_name(Operation operation);
/// The last part of a case's name, such as ckks-32768x15: the degree and the primes of Q.
std::string chain_name(Operation operation);

/// One operation's inputs, and its result in the clear. What it has no use for is empty.
struct Work {
  explicit Work(Operation which);

  Operation operation;
  ParameterSpec spec;
  std::size_t level;
  /// x is uniform in [-radius, radius], and y and the entries in [-1, 1].
  double radius = 1;
  std::vector<double> x;
  std::vector<double> y;
  std::vector<int> steps;
  /// Of T_k(x / radius). Those of T_2, T_4 and so on are zero.
  std::vector<double> coefficients;
  /// Row by row.
  std::vector<double> entries;
  /// For each ciphertext of the result in turn, as many values as x has.
  std::vector<double> expected;
};

double sigmoid(double x);

/// What a library's side of a case is like, apart from its time.
struct Quality {
  /// -log2 of the worst slot's error.
  double bits = 0;
  /// The evaluation keys that the case needs, at 8 bytes for each residue.
  double key_bytes = 0;
};

/// One library, ready for one operation. It has run it once, to find its quality.
class Contender {
 public:
  virtual ~Contender() = default;

  /// Runs the operation once more, on the library's own clock.
  virtual double seconds() = 0;

  Quality quality;
};

/// Registers the case operation + suffix/library/chain, with its Quality as counters. If `prepare`
/// or the contender throws, the case reports that as its error.
void add_contender(Operation operation, const std::string& library,
                   const std::function<std::unique_ptr<Contender>(const Work&)>& prepare,
                   const std::string& suffix = "");

}  // namespace zinc::bench
