"""Groups of questions that `AsOf` answers. Each imports its rules only when asked."""
