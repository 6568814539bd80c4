"""What named columns mean, whether they come from a file, a DataFrame or a graph's attributes.

Nothing here opens a file or knows a format. The result is ``sites.Sites``, a record of arrays.
"""
