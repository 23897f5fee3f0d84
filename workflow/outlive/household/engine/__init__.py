"""The compiled kernels: utility, the dynamic program, and the simulation of a year."""
