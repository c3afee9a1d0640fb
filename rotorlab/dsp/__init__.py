"""Arrays in, arrays out: spectra, integration and statistics."""
