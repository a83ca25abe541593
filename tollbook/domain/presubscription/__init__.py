"""The Presubscription: the toll carrier (PIC) of each line, for each scope."""
