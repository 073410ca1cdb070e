#!/usr/bin/env bash
# Sets up what the build needs, and then runs selvedge or its tests.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)

fail() {
  echo "error: $*" >&2
  exit 2
}

# rug builds GMP and MPFR from source, which takes a C compiler, make and m4.
install_build_tools() {
  local missing=() sudo=()
  command -v m4 >/dev/null || missing+=(m4)
  command -v make >/dev/null || missing+=(make)
  command -v cc >/dev/null || missing+=(gcc)
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing ${missing[*]}, to build GMP" >&2
  [ "$(id -u)" = 0 ] || sudo=(sudo)
  if command -v apt-get >/dev/null; then
    ${sudo[@]+"${sudo[@]}"} apt-get update -qq
    ${sudo[@]+"${sudo[@]}"} env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "${missing[@]}" libc6-dev
  elif command -v dnf >/dev/null; then
    ${sudo[@]+"${sudo[@]}"} dnf install -y "${missing[@]}" diffutils
  elif command -v brew >/dev/null; then
    brew install "${missing[@]}"
  else
    fail "install ${missing[*]} with your package manager, and run this again"
  fi >&2
}

command -v cargo >/dev/null || fail "cargo is missing: install Rust 1.88 or later"
# The bindings are tested as they are installed, by .ci/consumers.
packages=(--locked --manifest-path "$root/Cargo.toml" --workspace)
packages+=(--exclude selvedge-python --exclude selvedge-capi --exclude 'selvedge-bench-*')
case "${1:-}" in
  run)
    install_build_tools
    # With an example, cargo chooses the features that it does for tests, so both commands share one build.
    cargo build "${packages[@]}" --bin selvedge --example convert
    exec "${CARGO_TARGET_DIR:-$root/target}/debug/selvedge" "${@:2}"
    ;;
  test)
    install_build_tools
    exec cargo test "${packages[@]}" "${@:2}"
    ;;
  *) fail "usage: ./x run ARGUMENTS... | ./x test [FILTER]" ;;
esac
