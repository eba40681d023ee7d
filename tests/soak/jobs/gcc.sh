# shellcheck shell=bash
# The driver with its children: compilers, assembler and linker.
cat >main.cpp <<'END'
#include <cstdio>
extern "C" int triangle(int);
template <int N> int doubled() { return 2 * triangle(N); }
int main() { try { throw doubled<100>(); } catch (int sum) { std::printf("%d\n", sum); } }
END
echo 'int triangle(int n) { return n ? n + triangle(n - 1) : 0; }' >triangle.c
gcc -O2 -g -c triangle.c
g++ -O2 -g main.cpp triangle.o -o sum
./sum
