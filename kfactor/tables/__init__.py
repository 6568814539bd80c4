"""What named columns mean, whether they come from a file, a DataFrame or a graph's attributes.

A ``Table`` is cells under a ``Header``, which knows each column's role. From there:

    a row for each site   -> coordinates.read_coordinates -> sites.located_sites
    a row for each link   -> network.network_sites        -> weights.link_sites or shortest_paths
    a square of numbers   ->                                 weights.matrix_sites

All give ``Sites``, the arrays from which ``instance_of`` builds the instance. ``frames`` and
``graphs`` lead pandas and networkx onto this road, as ``kfactor.files`` does for files. The
``Source`` travels along with the user's options, and words every error and warning.
"""
