"""All the I/O: the SQL store, file readers, documents and the command line."""
