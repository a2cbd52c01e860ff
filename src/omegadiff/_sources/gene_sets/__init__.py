"""Pathways as their publishers give them."""
