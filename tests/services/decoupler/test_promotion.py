from services.decoupler.board import Board
from services.decoupler.promotion import promote
from tests.stores import street


def test_only_the_groups_that_the_draft_serves_better_are_promoted():
    problem = street(5)
    stored = Board(problem, {0: (0,), 1: (1,), 2: (2, 3)})
    draft = Board(problem, {0: (0, 1), 2: (2,), 3: (3,), 4: (4,)})

    subplan = promote(draft, stored, 0)

    assert subplan.routes == {0: (0, 1), 1: (), 4: (4,)}
    assert (subplan.given, subplan.unassigned) == ((4,), ())


def test_a_draft_that_is_no_better_gives_nothing():
    problem = street(2)

    assert promote(Board(problem, {0: (0,), 1: (1,)}), Board(problem, {0: (0, 1)}), 0) is None
