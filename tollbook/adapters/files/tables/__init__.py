"""Tables as people save them: any encoding, delimiter, header and spelling of a cell."""
