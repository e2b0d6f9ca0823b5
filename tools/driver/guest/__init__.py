"""One run in the emulated machine: its files, its boot, and the link to its kernel."""
