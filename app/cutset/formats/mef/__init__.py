"""The Open-PSA Model Exchange Format: its fault-tree and stochastic layers, and common-cause groups."""
