"""Two groups of samples, checked and adjusted, and the ways to relabel them."""
