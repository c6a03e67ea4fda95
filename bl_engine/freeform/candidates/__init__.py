"""The leaders that a site may have, what each costs, and which exclude one another."""
