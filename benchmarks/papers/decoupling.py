"""Published figures of Bent and Van Hentenryck, "Randomized Adaptive Spatial Decoupling for
Large-Scale Vehicle Routing with Time Windows".

They are distances on RC1_10_1 to RC1_10_10, each with 90 vehicles. The paper shows SPASD and MPASD
only in a plot: MPASD a little behind RASD, and SPASD good at one minute and clearly worse later.
"""

# Table 1, by method and minutes, and Table 2.
DISTANCES = {
    "LNS alone, 1 min": (
        *(70994.1, 73614.3, 77136.2, 74131.2, 69651.2),
        *(70753.1, 70169.6, 70196.6, 69670.2, 70730.8),
    ),
    "RASD, 1 min": (
        *(55974.2, 54404.6, 54210.1, 53357.3, 55723.4),
        *(57149.8, 58179.0, 55573.0, 55952.7, 55781.7),
    ),
    "LNS alone, 10 min": (
        *(51032.9, 55170.6, 47557.0, 45599.5, 50252.0),
        *(50589.7, 49794.9, 49331.2, 48994.2, 48655.9),
    ),
    "RASD, 10 min": (
        *(48019.7, 46057.6, 44116.4, 43891.1, 47418.3),
        *(47420.9, 46906.6, 46493.7, 46484.1, 46088.5),
    ),
    "RASD, best within an hour": (
        *(46747.9, 44543.7, 42979.4, 42053.8, 46169.3),
        *(45961.4, 45495.4, 44955.3, 44955.3, 44587.9),
    ),
}
