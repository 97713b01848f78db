"""Discrete differential evolution for the job shop (Pan, Wang, Gao and Sang, 2010).

Equation, theorem and section numbers in this folder are the paper's.
"""
