#!/bin/sh
# Sixty short programs, as in a test suite that is driven by the shell.
for round in 1 2 3 4 5 6 7 8 9 10; do
    # shellcheck disable=SC2012 # ls is one of the programs to be timed
    ls /usr/include | sed 's/\.h$//' | sort -r | head -n 1
    perl -e "print $round * 7"
    sqlite3 :memory: "select $round + 1"
done
