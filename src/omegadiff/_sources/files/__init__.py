"""From a file's bytes to its text, cells and numbers, however it was saved."""
