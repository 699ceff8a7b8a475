"""Each paper's published table, beside what our version of its method gives."""
