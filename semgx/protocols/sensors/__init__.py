"""Sources, opened together and read on one clock."""
