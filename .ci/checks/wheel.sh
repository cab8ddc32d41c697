# The Python package as its users get it. That builds the library twice more, so it is no part of the tests.
# shellcheck shell=bash disable=SC2154
need python3-dev python3-venv
ZINC_SOURCE=$root sh "$root/tests/package/wheel.sh" "${@:-/usr/bin/python3}"
