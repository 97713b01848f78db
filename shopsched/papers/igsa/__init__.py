"""Gravitational search (Gu, Li, Zhu, Zhou and Hu, 2010), and the rules it is compared with."""
