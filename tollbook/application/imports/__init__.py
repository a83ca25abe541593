"""Recording the facts, calls and bank items of files, all or nothing."""
