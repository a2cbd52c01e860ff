"""Joining the tests of several comparisons, or of several cohorts.

Arrays have a row for each pathway (or pair of genes) and a column for each comparison or cohort.
NaN marks what was not tested.
"""
