"""The plane: segments, obstacles and the artwork's raster."""
