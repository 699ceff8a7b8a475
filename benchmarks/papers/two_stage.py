"""Published figures of Bent and Van Hentenryck, "A Two-Stage Hybrid Local Search for the Vehicle
Routing Problem with Time Windows". They are from a Sun Ultra 10 at 440 MHz.
"""

# Table 3, by class of Solomon's: its instances, and the mean vehicles of the best plans found.
VEHICLES = {
    "C1": (9, 10.0),
    "C2": (8, 3.0),
    "R1": (12, 11.92),
    "R2": (11, 2.73),
    "RC1": (8, 11.5),
    "RC2": (8, 3.25),
}

# Table 6: the mean vehicles of five runs, after 30 and after 120 minutes.
VEHICLES_OF_ONE_RUN = {
    "C1": (10.0, 10.0),
    "C2": (3.0, 3.0),
    "R1": (12.25, 12.03),
    "R2": (2.85, 2.73),
    "RC1": (11.8, 11.63),
    "RC2": (3.3, 3.28),
}
