"""Modules: finding them in a whole study, naming them, and testing them in each comparison."""
