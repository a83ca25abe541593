"""A line's toll carriers, its slamming cases, and what a carrier that withdrew owes."""
