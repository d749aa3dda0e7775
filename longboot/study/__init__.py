"""From a config to cells, from a cell to records, and from records to a summary. No files are written here."""
