"""Machine elements. Each writes its working on a sheet, and can be used alone."""
