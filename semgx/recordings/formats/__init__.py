"""A reader for each file format."""

# Formats are told apart by content. The suffixes only pick recordings out of a folder.
SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".tab", ".asc", ".lvm", ".mot", ".sto", ".xlsx"),
    *(".mat", ".c3d", ".edf", ".bdf", ".xdf", ".hea", ".npy", ".npz", ".parquet"),
)
