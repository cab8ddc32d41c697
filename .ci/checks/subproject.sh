# Zinc inside another project. That builds the library a second time, so it is no part of the tests.
# shellcheck shell=bash disable=SC2154
CXX=g++ ZINC_SOURCE=$root sh "$root/tests/package/fetched.sh"
