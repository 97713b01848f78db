"""Files that shopsched reads and writes, one module a format."""
