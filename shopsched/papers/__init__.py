"""The five papers as printed, each with its rivals. The modules here serve HICATS and DDE."""
