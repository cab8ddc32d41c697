// The kernel of a plain matrix, a product of two encrypted ones, and a short reply.
#include <cmath>
#include <iostream>
#include <random>

#include "bench/networks.hpp"
#include "ntt/plain_matrix.hpp"
#include "ntt/secret.hpp"

namespace zinc::bench {
namespace {

/// Twelve sums that do not wait for each other.
#define ZINC_TWELVE_TIMES(instruction)                                                       \
  asm volatile(".irp r,0,1,2,3,4,5,6,7,8,9,10,11\n" instruction "\\r\n.endr" ::              \
                   : "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", "xmm8", \
                     "xmm9", "xmm10", "xmm11")

/// The seconds for each multiply-add of one lane, in a loop of nothing but the back end's widest. 0
/// for the portable one.
double seconds_at_peak() {
#ifdef __x86_64__
  constexpr int rounds = 20000000;
  const auto time = [](double lanes, const auto& twelve) {
    // Zeros, since some other numbers are slow.
    asm volatile("vzeroall" ::
                     : "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", "xmm8",
                       "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15");
    const Stopwatch watch;
    for (int round = 0; round < rounds; ++round) twelve();
    const double seconds = watch.seconds();
    asm volatile("vzeroupper");
    return seconds / (12 * lanes * rounds);
  };
  if (backend_name() == "avx512ifma")
    return time(8, [] { ZINC_TWELVE_TIMES("vpmadd52luq %%zmm14,%%zmm15,%%zmm"); });
  if (backend_name() == "avx512dq")
    return time(8, [] { ZINC_TWELVE_TIMES("vfmadd231pd %%zmm14,%%zmm15,%%zmm"); });
  if (backend_name() == "avx2")
    return time(4, [] { ZINC_TWELVE_TIMES("vfmadd231pd %%ymm14,%%ymm15,%%ymm"); });
#endif
  return 0;
}

}  // namespace

void time_kernel() {
  constexpr size_t degree = 16384;
  constexpr std::uint32_t inputs = 784;
  constexpr std::uint32_t outputs = 128;
  const Modulus q(find_primes(degree, std::vector{45})[0]);
  std::mt19937_64 random(1);
  std::vector<ntt::PlainMatrix::Entry> entries;
  for (std::uint32_t k = 0; k < inputs * outputs; ++k)
    entries.push_back(
        {k / inputs, k % inputs, q.reduce_signed(static_cast<std::int64_t>(random()) >> 32)});
  const ntt::PlainMatrix matrix({degree, q}, entries, outputs);

  std::vector<Buffer> rows;
  std::vector<const Word*> in;
  std::vector<Word*> out;
  while (in.size() < inputs) {
    for (Word& word : rows.emplace_back(degree).words()) word = q.reduce(random());
    in.push_back(rows.back().words().data());
  }
  while (out.size() < outputs) out.push_back(rows.emplace_back(degree).words().data());
  Buffer room(matrix.room());
  const auto kernel = [&] {
    const Stopwatch watch;
    matrix.multiply(out, in, 0, degree, room.words());
    return watch.seconds() / (double{inputs} * outputs * degree);
  };
  const std::vector<double> medians = medians_of({kernel, seconds_at_peak}, 21);
  // One for the high half of each product, and one for the low.
  std::cout << "the kernel at 784 x 128: " << 1e-9 / medians[0] << " billion products a second";
  if (medians[1] > 0)
    std::cout << ", whose two multiply-adds each are " << 200 * medians[1] / medians[0]
              << "% of a loop's";
  std::cout << '\n';
}

void time_encrypted_matrices() {
  constexpr size_t n = 64;
  std::vector<double> xs;
  std::vector<double> ys;
  for (size_t i = 0; i < n * n; ++i) {
    xs.push_back(std::sin(static_cast<double>(i * i)));
    ys.push_back(std::cos(static_cast<double>(3 * i)));
  }
  using Formula = std::function<ckks::Expression(const ckks::Expression&, const ckks::Expression&)>;
  const std::vector<std::pair<std::string, Formula>> formulas{
      {"(x * x) @ (y * y)", [](const auto& x, const auto& y) { return matmul(x * x, y * y); }},
      {"(x * y) @ (x * y).T",
       [](const auto& x, const auto& y) { return matmul(x * y, transpose(x * y)); }},
      {"sigmoid(8x) @ tanh(4y)",
       [](const auto& x, const auto& y) { return matmul(sigmoid(8 * x), tanh(4 * y)); }}};
  for (const auto& [name, formula] : formulas) {
    ckks::Program program;
    const auto x = program.input("x", {n, n}, {-1, 1});
    program.output("z", formula(x, program.input("y", {n, n}, {-1, 1})), 1e-3);
    const Served served(program.plan());
    const std::vector sent{served.encrypt("x", xs), served.encrypt("y", ys)};
    const double bits = precision_bits(served.plan.run_in_clear({{"x", xs}, {"y", ys}}).at("z"),
                                       served.decrypt(served.run(sent)));

    const ckks::Evaluator evaluator(
        served.context.generate_evaluation_keys(served.secret, {.rotations = {1}}));
    const ckks::Ciphertext fresh = ckks::Encryptor(served.secret).encrypt(0.5);
    const auto rotation = [&] {
      const Stopwatch watch;
      for (int k = 0; k < 50; ++k) benchmark::DoNotOptimize(evaluator.rotate(fresh, 1));
      return watch.seconds() / 50;
    };
    const auto medians =
        medians_of({[&] { return seconds_of([&] { return served.run(sent); }); }, rotation}, 11);
    std::cout << name << " at N = " << served.plan.parameters().degree() << ": " << 1e3 * medians[0]
              << " ms with its operands, or " << medians[0] / medians[1] << " rotations; " << bits
              << " bits; sent " << static_cast<double>(served.plan.costs().secret_input_bytes) / 1e6
              << " MB\n";
  }
}

void size_filtered_total() {
  constexpr size_t rows = 100000;
  bfv::Program program;
  const auto table = program.input("table", {rows, 2}, {{0, 120}, {0, 1000000}});
  program.output("total", sum(slice(table, 1, 1, 2) * (slice(table, 1, 0, 1) > 40)));
  std::vector<std::int64_t> values;
  std::int64_t total = 0;
  for (std::int64_t i = 0; i < std::int64_t{rows}; ++i) {
    values.insert(values.end(), {i % 121, i * i % 1000001});
    total += i % 121 > 40 ? values.back() : 0;
  }
  const Served served(program.plan(), 2);
  const auto bytes = to_bytes(served.run({served.encrypt("table", values)}));
  if (served.decrypt(load<bfv::Tensor>(bytes, served.context)) != std::vector{total})
    throw std::runtime_error("the total is wrong");
  std::cout << "the filtered total of 100,000 rows in BFV, at N = "
            << served.plan.parameters().degree() << ": a reply of "
            << static_cast<double>(bytes.size()) / 1e3 << " kB\n";
}

}  // namespace zinc::bench
