# libFuzzer on the three parsers. With a number of seconds as its argument each runs that long, from
# a random seed and the corpus so far; without one, briefly and from a fixed seed.
# shellcheck shell=bash disable=SC2154
need_clang
folder=$out/fuzz
configure "$folder" -DCMAKE_CXX_COMPILER=clang++-14 -DCMAKE_BUILD_TYPE=Debug "-DCMAKE_CXX_FLAGS_DEBUG=-O1 -gline-tables-only" \
  "-DCMAKE_CXX_FLAGS=-fsanitize=fuzzer-no-link,address,undefined,float-cast-overflow -fno-sanitize-recover=all -DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION" \
  -DZINC_UNITY_BUILD=ON -DZINC_BUILD_FUZZERS=ON -DZINC_BUILD_TESTS=OFF -DZINC_BUILD_BENCH=OFF \
  -DZINC_VECTOR_BACKENDS=OFF -DZINC_USE_THREADS=OFF
build "$folder" zinc-fuzz-{seeds,storage,seal,table}

if [ $# -eq 0 ]; then
  corpus=$folder/brief
  rm -rf "$corpus"
  length=(-seed=1 -runs=10000)
else
  corpus=$folder/corpus
  length=(-max_total_time="$1")
fi
without_aslr "$folder/zinc-fuzz-seeds" "$corpus"
for name in storage seal table; do
  without_aslr "$folder/zinc-fuzz-$name" "$corpus/$name" "${length[@]}" -max_len=8192 -timeout=10 -malloc_limit_mb=256 \
    -artifact_prefix="$folder/$name-" 2> "$folder/$name.log" || { tail -40 "$folder/$name.log"; exit 1; }
  say "$name: $(tail -1 "$folder/$name.log")"
done
