// Security and Parameters.
#include "src/python/native/classes.hpp"

namespace zinc::python {
namespace {

using AnyParameters = Any<Parameters>;
using Count = std::int64_t;

AnyParameters chosen(const SchemeName& scheme, Count depth, Security security, Count slots,
                     std::optional<int> precision_bits, std::optional<double> max_magnitude,
                     std::optional<bool> check_overflow, std::optional<bool> bootstrapping,
                     std::optional<bool> compact, std::optional<Count> plain_modulus,
                     std::optional<Count> terms) {
  return in_scheme<AnyParameters>(scheme_named(scheme), [&]<Scheme S>(S) {
    typename Parameters<S>::Requirements needs{
        .depth = counted(depth, "depth"), .security = security, .slots = counted(slots, "slots")};
    if constexpr (IntegerScheme<S>) {
      if (precision_bits || max_magnitude || check_overflow || bootstrapping || compact)
        refuse_in(S::id, "precision_bits, max_magnitude, check_overflow, bootstrapping or compact");
      if (plain_modulus) needs.plain_modulus = counted(*plain_modulus, "plain_modulus");
      if (terms) needs.terms = counted(*terms, "terms");
    } else {
      if (plain_modulus || terms) refuse_in(S::id, "plain_modulus or terms");
      needs.precision_bits = precision_bits.value_or(needs.precision_bits);
      needs.max_magnitude = max_magnitude.value_or(needs.max_magnitude);
      needs.check_overflow = check_overflow.value_or(false);
      needs.bootstrapping = bootstrapping.value_or(false);
      needs.compact = compact.value_or(false);
    }
    return without_gil([&] { return Parameters<S>::choose(needs); });
  });
}

void construct(AnyParameters* self, const SchemeName& scheme, Count degree,
               const std::vector<Count>& primes, const std::vector<Count>& special_primes,
               double scale, Count plain_modulus, std::optional<Count> depth,
               Count primes_per_level, Count digit_size, double sigma, Security security,
               bool check_overflow) {
  const ParameterSpec spec{counted(degree, "degree"),
                           counted(primes, "a prime"),
                           counted(special_primes, "a prime"),
                           scale,
                           counted(plain_modulus, "plain_modulus"),
                           depth ? std::optional(counted(*depth, "depth")) : std::nullopt,
                           counted(primes_per_level, "primes_per_level"),
                           counted(digit_size, "digit_size"),
                           sigma,
                           security,
                           check_overflow};
  new (self) AnyParameters(in_scheme<AnyParameters>(scheme_named(scheme), [&]<Scheme S>(S) {
    return without_gil([&] { return Parameters<S>(spec); });
  }));
}

ParameterSpec spec_of(const AnyParameters& parameters) {
  return parameters.read<ParameterSpec>([](const auto& x) { return x.spec(); });
}

}  // namespace

void bind_parameters(nb::module_& module) {
  nb::enum_<Security>(module, "Security", "Bits of classical security.")
      .value("none", Security::none, "Not secure. It skips the check, for toy rings.")
      .value("bits128", Security::bits128)
      .value("bits192", Security::bits192)
      .value("bits256", Security::bits256);

  auto type = scheme_class<AnyParameters>(
      module, "Parameters",
      "A ring and a depth: chosen from what a computation needs, taken from a preset, or given in "
      "full.",
      [](const auto& x) { return join("N = ", x.degree(), ", depth ", x.depth()); });
  add_printing(type);
  add_storage(type);
  const std::vector<Count> no_primes;
  type.def(
          "__init__", construct, "scheme"_a = "ckks", nb::kw_only(), "degree"_a, "primes"_a,
          "special_primes"_a = no_primes, "scale"_a = 0.0, "plain_modulus"_a = 0,
          "depth"_a = nb::none(), "primes_per_level"_a = 0, "digit_size"_a = 0,
          "sigma"_a = Gaussian::default_sigma, "security"_a = Security::bits128,
          "check_overflow"_a = false,
          "In full, with the fields of C++'s ParameterSpec. One that is 0 follows from the others.")
      .def_static(
          "choose", chosen, "scheme"_a = "ckks", nb::kw_only(), "depth"_a = 0,
          "security"_a = Security::bits128, "slots"_a = 1, "precision_bits"_a = nb::none(),
          "max_magnitude"_a = nb::none(), "check_overflow"_a = nb::none(),
          "bootstrapping"_a = nb::none(), "compact"_a = nb::none(), "plain_modulus"_a = nb::none(),
          "terms"_a = nb::none(),
          "The smallest ring that has `depth` multiplications in a row, and `slots` slots.\n\n"
          "The last two arguments are for BFV and BGV, and the five before them for CKKS.\n"
          "Each means what it does in C++; see docs/parameters.md.")
      .def_static(
          "preset",
          [](std::string_view name, const SchemeName& scheme) {
            return in_scheme<AnyParameters>(scheme_named(scheme), [&]<Scheme S>(S) {
              return without_gil([&] { return Parameters<S>::preset(name); });
            });
          },
          "name"_a, "scheme"_a = "ckks",
          "'paper', 'n4096', 'n8192', 'n16384', 'n32768' or 'n65536'.")
      .def_prop_ro(
          "degree", [](const AnyParameters& self) { return spec_of(self).degree; }, "N")
      .def_prop_ro(
          "depth", [](const AnyParameters& self) { return spec_of(self).depth.value_or(0); },
          "The multiplications that it allows in a row.")
      .def_prop_ro("primes", [](const AnyParameters& self) { return spec_of(self).primes; })
      .def_prop_ro("special_primes",
                   [](const AnyParameters& self) { return spec_of(self).special_primes; })
      .def_prop_ro(
          "scale", [](const AnyParameters& self) { return spec_of(self).scale; },
          "That of a fresh ciphertext in CKKS, and else 0.")
      .def_prop_ro(
          "plain_modulus", [](const AnyParameters& self) { return spec_of(self).plain_modulus; },
          "t in BFV and BGV, and else 0.")
      .def_prop_ro("security", [](const AnyParameters& self) { return spec_of(self).security; })
      .def_prop_ro("slot_count",
                   [](const AnyParameters& self) {
                     return self.read<size_t>([](const auto& x) { return x.slot_count(); });
                   })
      .def_prop_ro(
          "max_magnitude",
          [](const AnyParameters& self) {
            return self.compute<std::variant<std::int64_t, double>>(
                [](const auto& x) { return x.max_magnitude(); });
          },
          "The largest that a value may have, down to the last level.")
      .def(
          "__eq__",
          [](const AnyParameters& self, nb::handle other) {
            const AnyParameters* second = nullptr;
            if (!nb::try_cast(other, second) || second == nullptr ||
                second->scheme() != self.scheme())
              return false;
            return self.read<bool>(
                [&]<Scheme S>(const Parameters<S>& x) { return x == as<S>(*second); });
          },
          "other"_a.none(), "Whether the keys and ciphertexts of both can be mixed.")
      .def("__hash__", [](const AnyParameters& self) { return spec_of(self).primes.at(0); });
}

}  // namespace zinc::python
