"""The public functions and their results: they check arguments and call the statistics."""
