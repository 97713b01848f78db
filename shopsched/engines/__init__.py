"""Our own algorithms, the usual baselines, CP-SAT and plug-ins. None knows a paper."""
