"""The `symopt` command."""
