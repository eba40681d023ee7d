"""Loads Heapward's commands into gdb. docs/gdb.md tells how to use them.

gdb runs all scripts in one namespace, and may run this one many times. So the code is in a package.
"""
import importlib
import os
import sys


def load_heapward() -> None:
    path, writes_no_bytecode = sys.path, sys.dont_write_bytecode
    sys.path = [os.path.dirname(os.path.realpath(__file__)), *path]
    sys.dont_write_bytecode = True  # which a package manager would not remove
    try:
        importlib.import_module("heapward_gdb")
    finally:
        sys.path, sys.dont_write_bytecode = path, writes_no_bytecode


load_heapward()
