/// \file
/// The secure API, for code that is a template over the scheme.
#pragma once

#include <zinc/algebra/functions.hpp>
#include <zinc/algebra/matrix.hpp>
#include <zinc/algebra/polynomial.hpp>
#include <zinc/algebra/vector.hpp>
#include <zinc/error.hpp>
#include <zinc/io/storage.hpp>
#include <zinc/ntt/runtime.hpp>
#include <zinc/schemes/bundle_encryptor.hpp>
#include <zinc/schemes/decryptor.hpp>
#include <zinc/schemes/encoder.hpp>
#include <zinc/schemes/encryptor.hpp>
#include <zinc/schemes/evaluator.hpp>
#include <zinc/schemes/rekeyer.hpp>
#include <zinc/schemes/zero_pool.hpp>
