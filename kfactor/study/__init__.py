"""Sweeps: planning a grid, running it, and storing its rows."""
