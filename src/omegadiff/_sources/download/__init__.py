"""Fetching a file whole, keeping it, and recording where it came from."""
