"""The algorithms of the paper that this project implements, and our extensions of them.

    Prosenjit Bose, Paz Carmi, J. Mark Keil, Saeed Mehrabi and Debajyoti Mondal:
    Boundary Labeling for Rectangular Diagrams.

Sections, lemmas and theorems are numbered as in its arXiv text, where lemmas and theorems share
one count. docs/algorithms.md has a picture of each method, and names its tests.

The paper's own results, in the order in which to read them:

    one_sided              Lemma 2: leaders to one side
    side_view              Section 2.1: the two adjacent sides, as the top and the right
    candidate_rectangles   Section 2.2, Lemmas 3 and 4: the next rectangle
    good_ports             Lemma 5 and Section 3, Lemma 7: stripes, and Good-Port-Separation
    rectangle_table        Theorem 6: two adjacent sides in O(n^3 log n), with a repaired proof
    two_sided              the way in to Theorem 6, which chooses the table or a method below
    outerstring            Section 4, Lemmas 8, 11 and 12, Theorems 9, 10 and 13: any sides

Our own extensions, which the paper does not have:

    curve_sweep            the problem of Theorem 6 again, quicker on most large inputs
    spare_ports            two adjacent sides, with more ports than sites
    three_sided, zigzag    three sides

The paper builds on three earlier results, and so does this code. Lemma 1, that a curve parts the
leaders of two adjacent sides, is by Kindermann et al. Lemma 2, that leaders to one side can be
uncrossed at no cost, is by Benkert et al. That an outerstring graph's heaviest independent set
can be found in cubic time is by Keil et al.

A *site* is a point inside the frame, a *port* is a place on the frame, and a *leader* joins the
two. A *po* leader runs parallel to its side and then orthogonally to it. An *opo* leader starts
with one more orthogonal segment. Throughout, n counts the sites and m the ports.
"""
