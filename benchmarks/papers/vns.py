"""Published figures of Guimarans, Herrero, Riera, Juan and Ramos, "Combining Constraint
Programming, Lagrangian Relaxation and Probabilistic Algorithms to solve the Vehicle Routing
Problem". They are from 40 iterations on an Intel i5 at 2.66 GHz.
"""

# Table 3, by class: the instances, those solved to the best known cost, and the mean gap of the
# rest in percent.
BY_CLASS = {
    "A": (27, 15, 0.74),
    "B": (23, 12, 0.61),
    "E": (11, 4, 0.93),
    "F": (3, 1, 1.02),
    "G": (1, 1, 0.00),
    "M": (5, 1, 2.14),
    "P": (21, 11, 0.28),
    "TSPLib": (2, 1, 1.33),
}
OVERALL = (93, 46, 0.72)
