"""Files as people save them, turned into return histories, life tables and scenario sets."""
