"""Which plain correlations change: among a set of genes, or between one gene and all others."""
