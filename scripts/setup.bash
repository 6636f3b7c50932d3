# Sourced by the scripts: the Debian packages that each job needs, and how a build folder is made.
# shellcheck shell=bash

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)

library_packages=(libsqlite3-dev libsqlitecpp-dev libspdlog-dev libfmt-dev libpugixml-dev libcli11-dev
  nlohmann-json3-dev libtomlplusplus-dev libyaml-cpp-dev libutf8proc-dev)
program_packages=(g++ cmake ninja-build "${library_packages[@]}" libpq-dev)
test_packages=("${program_packages[@]}" libgtest-dev libgmock-dev librapidcheck-dev make postgresql
  postgresql-15-pgtap libtap-parser-sourcehandler-pgtap-perl sqlite3 libxml2-utils perl lcov python3)
# shellcheck disable=SC2034 # scripts/lint uses it.
lint_packages=("${test_packages[@]}" git clang-format clang-tidy shellcheck flake8 mypy python3-pytest)

# The system's Python sees what apt installs, and can load SQLite extensions. The first on the path may do neither.
python=/usr/bin/python3
[[ -x $python ]] || python=python3

# Does nothing on a system without apt: there, CMake names what it cannot find.
install_missing() {
  command -v apt-get >/dev/null || return 0
  local installed package missing=() as_root=()
  installed=$(dpkg-query --show --showformat '<${db:Status-Status} ${Package}>' "$@" 2>/dev/null || true)
  for package in "$@"; do
    [[ $installed == *"<installed $package>"* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  # One unreachable source fails the update, yet the packages may well come from another.
  quietly "${as_root[@]}" apt-get update || true
  quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install --yes --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}"
}

# A Node.js from elsewhere brings its own npm, and would clash with Debian's.
install_node() { command -v npm >/dev/null || install_missing nodejs npm; }

# install_node_packages FROM TO: installs what FROM/package-lock.json lists in TO/node_modules, unless it is there.
install_node_packages() {
  install_node
  cmp --silent "$1/package-lock.json" "$2/installed.json" && return 0
  mkdir -p "$2"
  cp "$1/package.json" "$1/package-lock.json" "$2"
  (cd "$2" && quietly npm ci --ignore-scripts --no-audit --no-fund)
  cp "$1/package-lock.json" "$2/installed.json"
}

# Shows a command's output only if it fails, and leaves standard input and output to the caller.
quietly() {
  local output
  output=$("$@" 2>&1 </dev/null) || {
    printf '%s\n' "$output" >&2
    return 2
  }
}

is_configured() { [[ -f $1/build.ninja || -f $1/Makefile ]]; }

# configure FOLDER [CMAKE_OPTION...]. A folder that plain CMake made keeps its generator and settings.
# Higher levels than -O1 take half as long again to build, and gain little, as most of a run is spent in libraries.
configure() {
  local fresh=()
  [[ -f $1/CMakeCache.txt ]] || fresh=(-G Ninja -DCMAKE_UNITY_BUILD=ON -DSQLRUN_LARGE_UNITS=ON
    -DCMAKE_CXX_FLAGS_RELEASE='-O1 -DNDEBUG' -DCMAKE_EXPORT_COMPILE_COMMANDS=ON)
  quietly cmake -S "$root" -B "$1" "${fresh[@]}" "${@:2}"
}

# build FOLDER [CMAKE_BUILD_OPTION...]. Two scripts at once take turns.
build() { flock "$1" cmake --build "$1" --parallel "$(nproc)" "${@:2}"; }

# run_tests FOLDER [CTEST_OPTION...]
run_tests() {
  "$root/scripts/with-postgres" ctest --test-dir "$1" --parallel "$(nproc)" --output-on-failure --no-tests=error "${@:2}"
}
