"""The study: the paper's retiree, its policies on unseen paths, and the report."""
