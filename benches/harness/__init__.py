"""What the benchmarks share. It has no code in common with the solver, whose answers it checks."""
