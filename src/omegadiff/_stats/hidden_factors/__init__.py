"""Study-wide factors that nobody recorded, such as a batch."""
