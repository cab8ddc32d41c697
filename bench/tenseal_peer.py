"""TenSEAL's side of zinc-bench-networks. It answers each line of numbers with a line of numbers.

The first has the weights and the bias of each layer, and the answer is the bytes of the keys. Each
later one is an image. Its answer is the server's seconds, the bytes sent and returned, and the scores.
The parameters and the calls are those that TenSEAL's fourth tutorial takes for this network.
"""

import itertools
import sys
import time
from collections.abc import Iterator

import tenseal

Rows = list[list[float]]


def numbers_of(line: str) -> Iterator[float]:
    return map(float, line.split())


def take(numbers: Iterator[float], rows: int, columns: int) -> Rows:
    return [list(itertools.islice(numbers, columns)) for _ in range(rows)]


def dense_layer(numbers: Iterator[float], outputs: int, inputs: int) -> tuple[Rows, list[float]]:
    weights = [list(column) for column in zip(*take(numbers, outputs, inputs), strict=True)]
    return weights, take(numbers, 1, outputs)[0]


def main() -> None:
    numbers = numbers_of(sys.stdin.readline())
    kernels = [take(numbers, 7, 7) for _ in range(4)]
    kernel_biases = take(numbers, 1, 4)[0]
    layers = [dense_layer(numbers, 64, 256), dense_layer(numbers, 10, 64)]

    context = tenseal.context(
        tenseal.SCHEME_TYPE.CKKS, 8192, coeff_mod_bit_sizes=[31, *[26] * 6, 31], n_threads=1
    )
    context.global_scale = 2**26
    context.generate_galois_keys()
    print(len(context.serialize(save_public_key=False)), flush=True)

    for line in sys.stdin:
        sent, windows = tenseal.im2col_encoding(context, take(numbers_of(line), 28, 28), 7, 7, 3)
        start = time.perf_counter()
        maps = [
            sent.conv2d_im2col(kernel, windows) + bias
            for kernel, bias in zip(kernels, kernel_biases, strict=True)
        ]
        x = tenseal.CKKSVector.pack_vectors(maps)
        for weights, biases in layers:
            x = x.square_().mm(weights) + biases
        seconds = time.perf_counter() - start
        print(seconds, len(sent.serialize()), len(x.serialize()), *x.decrypt(), flush=True)


if __name__ == "__main__":
    main()
