"""Figures. Views import these only when a picture is asked for."""
