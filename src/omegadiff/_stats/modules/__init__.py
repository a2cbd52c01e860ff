"""Modules: groups of genes that rise and fall together, and how that changes."""
