"""What a change of toll carrier costs, and what follows when one is denied."""
