# shellcheck shell=bash
# Stops a program at a breakpoint, inspects it, and lets it finish.
echo 'int twice(int n) { return 2 * n; } int main(void) { return twice(21) - 42; }' >twice.c
gcc -g twice.c -o twice
gdb -nx -batch -ex 'break twice' -ex run -ex 'print n' -ex 'print 1 +' -ex continue ./twice |
    grep -oE '= 21|exited normally'
