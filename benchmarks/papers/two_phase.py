"""Published figures of Gulic, Lucanin and Skorin-Kapov, "A Two-Phase Vehicle based Decomposition
Algorithm for Large-Scale Capacitated Vehicle Routing with Time Windows".

They are from two cores of a Pentium T3200, and best known fleets are those of the paper's day.
"""

# Section V: the 56 instances of Solomon and the 300 of Gehring and Homberger.
FLEET_GAP_PERCENT = 5.51
SECONDS_FOR_1000_CUSTOMERS = 2.23

# Table III, by class of ten instances with 1,000 customers: vehicles after the greedy phase with
# fun1, after reduction, and best known.
VEHICLES_FOR_1000_CUSTOMERS = {
    "C1": (987, 985, 941),
    "C2": (331, 325, 289),
    "R1": (1047, 930, 919),
    "R2": (222, 198, 190),
    "RC1": (974, 911, 900),
    "RC2": (220, 208, 182),
}
