"""The algorithms of Bose et al., Boundary Labeling for Rectangular Diagrams."""
