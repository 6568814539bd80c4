"""The search for small metrics on which a published algorithm is far from the optimum."""
