"""Scores for each pair of genes, and summaries of them."""
