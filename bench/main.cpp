#include <iostream>

#include "bench/cases.hpp"
#include "bench/instruments.hpp"

namespace zinc::bench {

benchmark::internal::Benchmark* add_case(const std::string& operation, const std::string& library,
                                         const std::string& name,
                                         const std::function<void(benchmark::State&)>& run) {
  const std::string full_name = operation + "/" + library + "/" + name;
  return benchmark::RegisterBenchmark(full_name.c_str(), run)->Unit(benchmark::kMicrosecond);
}

namespace {

int run(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::AddCustomContext("cpu", cpu_name());
  benchmark::AddCustomContext("compiler", ZINC_COMPILER);
  benchmark::AddCustomContext("backend", std::string(backend_name()));
  add_zinc_cases();
  add_bundle_cases();
  add_algebra_cases();
#ifdef ZINC_HAVE_SEAL
  add_seal_cases();
#else
  benchmark::AddCustomContext("seal", "absent");
  std::cerr << "SEAL is absent, so only Zinc's side runs. CMAKE_PREFIX_PATH can name an installed "
               "SEAL.\n";
#endif
#ifdef ZINC_HAVE_HEXL
  add_hexl_cases();
#endif
#ifdef ZINC_HAVE_DEB
  add_deb_cases();
#endif
#ifdef ZINC_LATTIGO_PEER
  add_lattigo_cases();
#endif
#ifdef ZINC_HAVE_OPENFHE
  add_openfhe_cases();
#endif
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
  return 0;
}

}  // namespace
}  // namespace zinc::bench

int main(int argc, char** argv) {
  try {
    return zinc::bench::run(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "zinc-bench: " << error.what() << '\n';
    return 1;
  }
}
