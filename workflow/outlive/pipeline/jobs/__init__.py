"""The jobs that rules name. A module holds those that run the same code."""
