// Hands the work in algebra_work.hpp to lattigo_peer.go, which has Lattigo's side and its clock.
#include <iostream>
#include <iterator>
#include <limits>
#include <sstream>
#include <stdexcept>

#include "bench/algebra_work.hpp"
#include "bench/child.hpp"

namespace zinc::bench {
namespace {

/// `fields` are further members of the request, each after a comma.
std::string ask(Child& peer, const std::string& command, const std::string& fields = "") {
  const std::string answer = peer.ask(R"({"Command":")" + command + '"' + fields + '}');
  if (!answer.starts_with("ok ")) throw std::runtime_error("Lattigo answers: " + answer);
  return answer.substr(3);
}

std::string fields_of(const Work& work) {
  std::ostringstream out;
  out.precision(std::numeric_limits<double>::max_digits10);
  out << R"(,"Degree":)" << work.spec.degree << R"(,"Scale":)" << work.spec.scale << R"(,"Level":)"
      << work.level << R"(,"Radius":)" << work.radius;
  const auto list = [&](const char* name, const auto& values) {
    out << ",\"" << name << "\":[";
    for (std::size_t i = 0; i < values.size(); ++i) out << (i == 0 ? "" : ",") << values[i];
    out << ']';
  };
  list("Primes", work.spec.primes);
  list("SpecialPrimes", work.spec.special_primes);
  list("X", work.x);
  list("Y", work.y);
  list("Steps", work.steps);
  list("Coefficients", work.coefficients);
  list("Entries", work.entries);
  return out.str();
}

class LattigoSide : public Contender {
 public:
  LattigoSide(const Work& work, std::shared_ptr<Child> peer)
      : peer_(std::move(peer)),
        operation_(R"(,"Operation":")" + operation_name(work.operation) + '"') {
    std::istringstream answer(ask(*peer_, "prepare", operation_ + fields_of(work)));
    answer >> quality.key_bytes;
    quality.bits =
        precision_bits(work.expected, std::vector(std::istream_iterator<double>(answer), {}));
  }

  double seconds() override { return std::stod(ask(*peer_, "time", operation_)); }

 private:
  std::shared_ptr<Child> peer_;
  std::string operation_;
};

}  // namespace

void add_lattigo_cases() {
  // Started now, because a fork would later make each page of the fixtures fault once more.
  const auto peer = std::make_shared<Child>(ZINC_LATTIGO_PEER);
  try {
    benchmark::AddCustomContext("lattigo", ask(*peer, "version"));
  } catch (const std::runtime_error& error) {
    std::cerr << "Lattigo's side does not run: " << error.what() << '\n';
    return;
  }
  for (const Operation operation : operations) {
    add_contender(operation, "lattigo",
                  [peer](const Work& work) { return std::make_unique<LattigoSide>(work, peer); });
  }
}

}  // namespace zinc::bench
