"""Formats other than text and WAV: a module each, whose `read(stream, name)` gives a `Table`."""
