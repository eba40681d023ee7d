# shellcheck shell=bash
# Compresses and expands with two threads.
seq 300000 >numbers
xz -T2 -1 --block-size=256KiB --keep numbers
cksum numbers.xz
xz -T2 --decompress --stdout numbers.xz | cmp - numbers
