"""Order tracking: amplitude and phase against the angle of the shaft."""
