"""IHCCM-IAGA: a hormone-regulated genetic algorithm (Zheng, Lian, Wang, Zhu, Gu and Liu, 2022).

Equation and section numbers in this folder are the paper's.
"""
