"""Tools that show impacts and families of lines: envelope, kurtogram and cepstrum."""
