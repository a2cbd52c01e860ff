"""Drawing from the null distribution, and deciding how many draws to make."""
