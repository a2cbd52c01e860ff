"""What the jobs of several rules have in common."""
