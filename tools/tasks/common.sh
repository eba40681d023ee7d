# shellcheck shell=bash
# What every task starts with. Tasks run in the project's top folder.
set -euo pipefail
shopt -s nullglob
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

cores=$(nproc)

say() {
    printf 'tools/dev: %s\n' "$*" >&2
}

fail() {
    say "$@"
    exit 1
}

# Prints those of the given Debian packages that are not installed.
missing_packages() {
    local installed package
    installed=$(dpkg-query --show --showformat='${db:Status-Status} ${Package}\n' "$@" 2>/dev/null ||
        true)
    for package in "$@"; do
        [[ $'\n'$installed$'\n' == *$'\ninstalled '$package$'\n'* ]] || echo "$package"
    done
}

install_packages() {
    if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
        say "this is not Debian; going on as if the equivalents of these were installed: $*"
        return
    fi
    local missing apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
    mapfile -t missing < <(missing_packages "$@" | sort -u)
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        command -v sudo >/dev/null || fail "as root, run: apt-get install ${missing[*]}"
        apt=(sudo "${apt[@]}")
    fi
    say "installing ${missing[*]}"
    "${apt[@]}" update || say "the package lists could not all be updated"
    "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >/dev/null ||
        fail "could not install: ${missing[*]}"
}

# Installs what the given packages.txt files name: a package a line, with # for comments.
install_listed() {
    local packages
    mapfile -t packages < <(sed 's/#.*//' "$@" | grep -oE '[^[:space:]]+')
    install_packages "${packages[@]}"
}

# shellcheck disable=SC2034 # the tasks use these
{
    build_lists=(lib/packages.txt tools/*/packages.txt)
    test_lists=("${build_lists[@]}" tests/*/packages.txt)
    lint_packages=(clang-format clang-tidy shellcheck flake8 mypy python3-typeshed eslint)
}

# configure FOLDER [CMAKE ARGUMENT...]. An existing build keeps its generator.
configure() {
    local folder=$1 generator=(-G Ninja)
    shift
    if grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$PWD" "$folder/CMakeCache.txt"; then
        generator=()
    else
        rm -rf "$folder/CMakeCache.txt" "$folder/CMakeFiles" # of a checkout that has moved
    fi
    cmake -S . -B "$folder" "${generator[@]}" --log-level=WARNING \
        -DCMAKE_BUILD_TYPE=RelWithDebInfo "$@" >/dev/null
}

# Turns a build's steps into one line, which a terminal shows as it counts. The rest, such as the
# compiler's messages, passes through.
show_progress() {
    local line step='^\[([0-9]+/[0-9]+| *[0-9]+%)\] '
    [[ -t 2 ]] || say "building"
    while IFS= read -r line; do
        if [[ $line =~ $step ]]; then
            [[ ! -t 2 ]] || printf '\r\033[Ktools/dev: building %s\r' "${BASH_REMATCH[1]}" >&2
        elif [[ $line != "ninja: no work to do." ]]; then
            [[ ! -t 2 ]] || printf '\033[K' >&2
            printf '%s\n' "$line" >&2
        fi
    done
    [[ ! -t 2 ]] || printf '\033[K' >&2
}

# build_in FOLDER [CMAKE ARGUMENT...]
build_in() {
    configure "$@"
    NINJA_STATUS='[%f/%t] ' cmake --build "$1" --parallel "$cores" | show_progress
}

build_product() {
    build_in build -DHEAPWARD_BUILD_TOOL=ON -DHEAPWARD_BUILD_TESTS=OFF -DHEAPWARD_WERROR=OFF
}

build_with_tests() {
    build_in build -DHEAPWARD_BUILD_TOOL=ON -DHEAPWARD_BUILD_TESTS=ON -DHEAPWARD_WERROR=ON
}

# Runs a script that uses the test programs' harness, with Debian's Python if there is one.
run_python() {
    local python=/usr/bin/python3
    [[ -x $python ]] || python=python3
    PYTHONPATH=$PWD/tests/programs/harness "$python" "$@"
}

# --help installs and builds nothing. A task names its arguments in a comment or, if it hands them
# to a script, that script.
print_help() {
    local task=tools/tasks/${0##*/} script
    script=$(sed -n 's/^# Arguments: those of //p' "$task")
    if [[ $script ]]; then
        run_python "$script" --help
    else
        printf 'usage: tools/dev %s%s\n\n' "${0##*/}" "$(sed -n 's/^# Arguments://p' "$task")"
        sed -n '2s/^# //p' "$task"
    fi
}

if [[ ${1:-} == --help || ${1:-} == -h ]]; then
    print_help
    exit
fi
