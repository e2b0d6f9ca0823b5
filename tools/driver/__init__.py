"""
The faultline command. It launches the emulator and the simulator, and tabulates.

cli/ reads the command line, and calls the rest. guest/ makes one run, compare/ makes many, and
results/ shows them. labs/ is the course. debian/ fetches real programs, and jobs/ has our own.
"""

import argparse

VERSION = "1.0.0"

Options = argparse.Namespace  # as cli/arguments.py has read them
