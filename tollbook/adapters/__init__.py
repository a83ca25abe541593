"""All the I/O: the SQL store, file readers, documents, reports and JSON."""
