"""The Python interface: `Book`, and the small objects that it hands out."""
