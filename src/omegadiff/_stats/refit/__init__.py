"""From one labelling of the samples to its regressions and scores, in one compiled loop.

A permutation test does this a thousand times for each pathway. One draw at a time keeps the
matrices in the cache, and never returning to Python lets threads run side by side.
"""
