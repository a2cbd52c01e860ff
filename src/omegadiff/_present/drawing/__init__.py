"""Where a network's genes go, and the figures for print."""
