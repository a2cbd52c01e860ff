"""A user's own expression table and sample sheet."""
