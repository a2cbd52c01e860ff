"""Which pairs of genes change, which partners a gene gains or loses, and which are known."""
