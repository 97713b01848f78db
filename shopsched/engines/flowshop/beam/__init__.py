"""Beam search that grows a prefix and a suffix (Libralesso, Focke, Secardin and Jost, 2022)."""
