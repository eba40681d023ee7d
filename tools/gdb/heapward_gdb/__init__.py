"""Importing this adds Heapward's commands to gdb."""
from . import commands, stops

commands.install()
stops.install()
