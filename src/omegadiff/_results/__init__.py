"""The typed result, the meaning of each column, and the folder that holds them."""
