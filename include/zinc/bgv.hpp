/// \file
/// BGV: exact arithmetic on integers modulo t.
#pragma once

#include <zinc/schemes/all.hpp>

namespace zinc::bgv {

using Parameters = zinc::Parameters<Bgv>;
using Context = zinc::Context<Bgv>;
using SecretKey = zinc::SecretKey<Bgv>;
using PublicKey = zinc::PublicKey<Bgv>;
using EvaluationKeys = zinc::EvaluationKeys<Bgv>;
using Message = zinc::Message<Bgv>;
using Plaintext = zinc::Plaintext<Bgv>;
using Ciphertext = zinc::Ciphertext<Bgv>;
using Encoder = zinc::Encoder<Bgv>;
using Encryptor = zinc::Encryptor<Bgv>;
using ZeroPool = zinc::ZeroPool<Bgv>;
using Decryptor = zinc::Decryptor<Bgv>;
using Evaluator = zinc::Evaluator<Bgv>;
using BundleKey = zinc::BundleKey<Bgv>;
using Bundle = zinc::Bundle<Bgv>;
using BundleEncryptor = zinc::BundleEncryptor<Bgv>;
using RekeyingKey = zinc::RekeyingKey<Bgv>;
using Rekeyer = zinc::Rekeyer<Bgv>;
using Vector = zinc::Vector<Bgv>;
using Matrix = zinc::Matrix<Bgv>;
using Polynomial = zinc::Polynomial<Bgv>;

}  // namespace zinc::bgv
