"""Many files to one table."""
