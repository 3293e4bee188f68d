"""From what users write to a Problem. Nothing read here is ever run."""
