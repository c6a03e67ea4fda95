"""The old home of `listed`, until its users have their own."""
