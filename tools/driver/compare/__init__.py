"""Many runs side by side, and the optimum that they are measured against."""
