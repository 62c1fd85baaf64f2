"""The browser view of a live session."""
