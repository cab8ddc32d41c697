/// \file
/// Programs: state the inputs' ranges and the error that you accept, and Zinc works out the rest.
/// See docs/programs.md.
#pragma once

#include <zinc/bfv.hpp>
#include <zinc/bgv.hpp>
#include <zinc/ckks.hpp>
#include <zinc/program/program.hpp>

namespace zinc::ckks {

using Program = zinc::Program<Ckks>;
using Expression = zinc::Expression<Ckks>;
using Plan = zinc::Plan<Ckks>;
using Contract = zinc::Contract<Ckks>;
using Tensor = zinc::Tensor<Ckks>;

using zinc::abs, zinc::assume, zinc::average_pool, zinc::concatenate, zinc::conv2d,
    zinc::elementwise, zinc::exp, zinc::greater, zinc::log, zinc::matmul, zinc::max, zinc::maximum,
    zinc::mean, zinc::min, zinc::minimum, zinc::pow, zinc::relu, zinc::reshape, zinc::sigmoid,
    zinc::slice, zinc::softmax, zinc::sqrt, zinc::sum, zinc::tanh, zinc::transpose;

}  // namespace zinc::ckks

namespace zinc::bfv {

using Program = zinc::Program<Bfv>;
using Expression = zinc::Expression<Bfv>;
using Plan = zinc::Plan<Bfv>;
using Contract = zinc::Contract<Bfv>;
using Tensor = zinc::Tensor<Bfv>;

using zinc::abs, zinc::assume, zinc::concatenate, zinc::conv2d, zinc::elementwise, zinc::matmul,
    zinc::max, zinc::maximum, zinc::min, zinc::minimum, zinc::pow, zinc::relu, zinc::reshape,
    zinc::slice, zinc::sum, zinc::transpose;

}  // namespace zinc::bfv

namespace zinc::bgv {

using Program = zinc::Program<Bgv>;
using Expression = zinc::Expression<Bgv>;
using Plan = zinc::Plan<Bgv>;
using Contract = zinc::Contract<Bgv>;
using Tensor = zinc::Tensor<Bgv>;

using zinc::abs, zinc::assume, zinc::concatenate, zinc::conv2d, zinc::elementwise, zinc::matmul,
    zinc::max, zinc::maximum, zinc::min, zinc::minimum, zinc::pow, zinc::relu, zinc::reshape,
    zinc::slice, zinc::sum, zinc::transpose;

}  // namespace zinc::bgv
