"""Real algebraic numbers, and all real solutions of systems of equations."""
