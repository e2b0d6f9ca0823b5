"""The commands. Each module's main() takes the options and returns the exit status."""
