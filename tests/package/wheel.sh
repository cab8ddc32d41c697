#!/bin/sh
# wheel.sh PYTHON [LATER_PYTHON]: the package in fresh environments, by a wheel that is built from an
# sdist, and from git. A later Python installs the same wheel, which needs the stable ABI.
# shellcheck source=tests/package/common.sh
. "$(dirname "$0")/common.sh"
unset PYTHONPATH

# try_in PYTHON REQUIREMENT: the README's program, with nothing else installed.
try_in() {
  "$1" -m venv --clear fresh
  fresh/bin/pip install --quiet "$2"
  [ "$(fresh/bin/python "$ZINC_SOURCE/docs/examples/27_numpy.py")" = 5e+08 ] || fail "$2 gives a wrong result"
}

"$1" -m venv tools
tools/bin/pip install --quiet build
tools/bin/python -m build --outdir dist "$ZINC_SOURCE" > log 2>&1 || fail "$(cat log)"
wheel=$(echo dist/*.whl)
tools/bin/python -m zipfile --list "$wheel" | cut -d' ' -f1 > files
for name in py.typed _native.pyi _onnx/model.py nanobind/LICENSE robin_map/LICENSE; do
  grep -q "/$name$" files || fail "the wheel lacks $name"
done
if grep -E 'gmp|\.(a|hpp|cpp|pyc)$' files; then fail "the wheel has more than the package"; fi
if "$1" -c 'import sys; sys.exit(sys.version_info < (3, 12))'; then
  case $wheel in *-cp312-abi3-*) ;; *) fail "$wheel is not for the stable ABI" ;; esac
fi
try_in "${2:-$1}" "${wheel}[onnx]"
fresh/bin/python -c 'import zinc_fhe._onnx.model'

# A repository of what the checkout has now, committed or not.
git init --quiet repository
git -C repository --work-tree="$ZINC_SOURCE" add --all
git -C repository -c user.name=test -c user.email=test@example.invalid commit --quiet --message=all
# That needs no fast code, and builds in a third of the time.
export SKBUILD_CMAKE_BUILD_TYPE=Debug SKBUILD_CMAKE_DEFINE="CMAKE_CXX_FLAGS_DEBUG=-O0;ZINC_VECTOR_BACKENDS=OFF"
try_in "$1" "git+file://$work/repository"
