"""Files that shopsched reads and writes.

A file goes through each stage once: `decoding` turns its bytes into text or cells, and
`benchmarks`, `tables` or `json_shops` turns those into a shop. `shop_file` leads it through.
"""
