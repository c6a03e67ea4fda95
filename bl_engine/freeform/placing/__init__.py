"""The search: choosing a candidate for each callout, and a scheme for the whole."""
