"""The published sweeps: how they are run, and what the docs show of them."""
