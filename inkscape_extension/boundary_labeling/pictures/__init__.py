"""Pictures in and out: PNG, JPEG and WebP as figures, and figures as PNG or PDF.

This package needs Pillow, so it is not installed with the menu.
"""
