/// \file
/// CKKS: approximate arithmetic on real and complex numbers.
#pragma once

#include <zinc/schemes/all.hpp>

namespace zinc::ckks {

using Parameters = zinc::Parameters<Ckks>;
using Context = zinc::Context<Ckks>;
using SecretKey = zinc::SecretKey<Ckks>;
using PublicKey = zinc::PublicKey<Ckks>;
using EvaluationKeys = zinc::EvaluationKeys<Ckks>;
using Message = zinc::Message<Ckks>;
using Plaintext = zinc::Plaintext<Ckks>;
using Ciphertext = zinc::Ciphertext<Ckks>;
using Encoder = zinc::Encoder<Ckks>;
using Encryptor = zinc::Encryptor<Ckks>;
using ZeroPool = zinc::ZeroPool<Ckks>;
using Decryptor = zinc::Decryptor<Ckks>;
using Evaluator = zinc::Evaluator<Ckks>;
using BundleKey = zinc::BundleKey<Ckks>;
using Bundle = zinc::Bundle<Ckks>;
using BundleEncryptor = zinc::BundleEncryptor<Ckks>;
using RekeyingKey = zinc::RekeyingKey<Ckks>;
using Rekeyer = zinc::Rekeyer<Ckks>;
using Vector = zinc::Vector<Ckks>;
using Matrix = zinc::Matrix<Ckks>;
using Polynomial = zinc::Polynomial<Ckks>;
using Function = zinc::Function;
using BinaryFunction = zinc::BinaryFunction;

}  // namespace zinc::ckks
