"""How each type of result is shown. matplotlib loads only when a figure is drawn."""
