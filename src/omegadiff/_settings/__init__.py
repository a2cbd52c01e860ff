"""Every setting, stated once with its type, default and help.

The config's schema, the manual's tables and the library's defaults all come from these models. They
are loaded with the Snakefile, so nothing here imports NumPy or pandas.
"""
