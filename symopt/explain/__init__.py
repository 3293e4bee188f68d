"""From steps to blocks. `symopt.explain.a.b` explains the steps of `symopt.methods.a.b`."""
