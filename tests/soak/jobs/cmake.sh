# shellcheck shell=bash
# Configures and builds this project.
cmake -S "$PROJECT" -B . -G Ninja -DCMAKE_BUILD_TYPE=Debug -DHEAPWARD_BUILD_TESTS=OFF >/dev/null
cmake --build . >/dev/null
bin/heapward --version
