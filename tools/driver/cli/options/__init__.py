"""The options and commands, in one module for each subject. arguments.py gathers them."""
