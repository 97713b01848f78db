"""HICATS: imperialist competition with tabu search (Yang, Kang, Liu and Sun, 2017).

Equation and section numbers in this folder are the paper's, doi:10.11772/j.issn.1001-9081.2017.02.0517.
"""
