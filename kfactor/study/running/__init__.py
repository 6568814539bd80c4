"""Running steps in supervised workers, on one machine or on many."""
