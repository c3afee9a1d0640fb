"""Results to figures, pages, terminal text and JSON."""
