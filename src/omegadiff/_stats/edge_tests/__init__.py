"""Which pairs of genes differ."""
