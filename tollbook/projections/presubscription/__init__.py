"""A line's toll carriers: who they were, the rules for a change, its cost, and slamming."""
