"""The work of each rule: files in, library calls, files out."""
