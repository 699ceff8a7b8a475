"""Published figures of Desaulniers, Prescott-Gagnon and Rousseau, "A large neighborhood search
algorithm for the vehicle routing problem with time windows".

There are none. Section 4 names its test sets and says that the tests were still under way, so the
benchmark sets this method beside the best known results alone.
"""

NOTE = "The paper reports no results."
