"""Comparing pathways with random sets of the study's own genes."""
