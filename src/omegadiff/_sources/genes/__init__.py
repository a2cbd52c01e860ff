"""Which gene each row of a study measures."""
