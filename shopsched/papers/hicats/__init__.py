"""HICATS: imperialist competition with tabu search (Yang, Kang, Liu and Sun, 2017).

Equation and section numbers in this folder are the paper's.
"""
