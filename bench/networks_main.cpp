// zinc-bench-networks [--python PYTHON] [PART...]: networks on Fashion-MNIST, and what they are
// made of.
//
// With a Python that has TenSEAL, that takes turns with us on the images. Only the server's work is
// timed. With no part named, it runs all but the deep network. "twin" is for python_speed.py.
#include <iostream>
#include <map>

#include "bench/networks.hpp"

int main(int argc, char** argv) try {
  using namespace zinc::bench;
  std::vector<std::string> names(argv + 1, argv + argc);
  std::optional<std::string> python;
  if (names.size() >= 2 && names[0] == "--python") {
    python = names[1];
    names.erase(names.begin(), names.begin() + 2);
  }
  const std::map<std::string, std::function<void()>> parts{{"images", [&] { time_images(python); }},
                                                           {"batches", time_batch_sizes},
                                                           {"threads", time_threads},
                                                           {"kernel", time_kernel},
                                                           {"matrices", time_encrypted_matrices},
                                                           {"total", size_filtered_total},
                                                           {"deep", time_deep_network},
                                                           {"twin", answer_python}};
  if (names.empty()) names = {"images", "batches", "threads", "kernel", "matrices", "total"};
  for (const std::string& name : names) {
    if (parts.contains(name)) continue;
    std::cerr << "usage: zinc-bench-networks [--python PYTHON] [images] [batches] [threads] "
                 "[kernel] [matrices] [total] [deep]\n";
    return 2;
  }

  std::cout.precision(4);
  std::cout << std::unitbuf << cpu_name() << ", back end " << zinc::backend_name() << '\n';
  for (const std::string& name : names) parts.at(name)();
  return 0;
} catch (const std::exception& error) {
  std::cerr << "zinc-bench-networks: " << error.what() << '\n';
  return 1;
}
