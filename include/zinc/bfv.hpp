/// \file
/// BFV: exact arithmetic on integers modulo t.
#pragma once

#include <zinc/schemes/all.hpp>

namespace zinc::bfv {

using Parameters = zinc::Parameters<Bfv>;
using Context = zinc::Context<Bfv>;
using SecretKey = zinc::SecretKey<Bfv>;
using PublicKey = zinc::PublicKey<Bfv>;
using EvaluationKeys = zinc::EvaluationKeys<Bfv>;
using Message = zinc::Message<Bfv>;
using Plaintext = zinc::Plaintext<Bfv>;
using Ciphertext = zinc::Ciphertext<Bfv>;
using Encoder = zinc::Encoder<Bfv>;
using Encryptor = zinc::Encryptor<Bfv>;
using ZeroPool = zinc::ZeroPool<Bfv>;
using Decryptor = zinc::Decryptor<Bfv>;
using Evaluator = zinc::Evaluator<Bfv>;
using BundleKey = zinc::BundleKey<Bfv>;
using Bundle = zinc::Bundle<Bfv>;
using BundleEncryptor = zinc::BundleEncryptor<Bfv>;
using RekeyingKey = zinc::RekeyingKey<Bfv>;
using Rekeyer = zinc::Rekeyer<Bfv>;
using Vector = zinc::Vector<Bfv>;
using Matrix = zinc::Matrix<Bfv>;
using Polynomial = zinc::Polynomial<Bfv>;

}  // namespace zinc::bfv
