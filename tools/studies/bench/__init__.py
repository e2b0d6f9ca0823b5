"""The studies that measure time, or that boot Linux. mk/bench.mk runs them."""
