"""Every number that tunes the solver, with its default and what it trades off.

None of them changes which answers are right. Work is counted in units of about a microsecond, and
never by the clock, so that a run on one thread can be repeated.
"""

from typing import NamedTuple


class Parameters(NamedTuple):
    # Loading

    eager_values: int = 150_000
    """The values, over all variables, that get their literals before the search. Literals on demand
    propagate less, but each of these takes a microsecond or two and half a kilobyte."""

    # Taking turns

    turn: int = 5000
    """The work of a step that could be of any length. Shorter ones lose more to switching."""
    head_start: int = 15_000
    """The work of clause learning before any other method is looked at. An easy model thus follows
    its search annotation, and does not pay for a look at its structure."""
    head_start_per_constraint: int = 2
    """More of the same, since the look takes longer on a larger problem."""
    cover_head_start: int = 150_000
    """The work of the cover search before the engine is loaded to compete with it."""
    idle_share: float = 0.3
    """The weight of a method that has gained nothing lately. The best one has 1 more."""
    idle_share_when_listing: float = 0.02
    """The same for a list, where solutions so far say much about solutions to come."""
    memory: float = 0.25
    """Gains count half after this share of the run so far."""
    sparing_size: int = 1000
    solution_interval_per_term: int = 5
    most_solution_interval: int = 100_000
    """From so many constraints, atoms and variables on, checking and printing a better solution can
    take longer than finding it. The search then goes on for this much work, for each of those and
    at most, between two solutions that it hands over. A stop can lose what that work found."""
    race_length: int = 1000
    """The method that first lists this many solutions goes on alone, so that solutions need not be
    kept for comparing any longer."""

    # Neighbourhoods of a solution to any problem. Clause learning has the weight 1.

    optimising_head_start: int = 100_000
    """The work before neighbourhoods and cores are tried. Easy models end sooner without them."""
    lns_weight: float = 2
    lns_head_start: int = 30_000
    lns_head_start_per_term: int = 4
    """The turns that it gives up before it loads its engine, so that loading is within its share.
    The second is for each constraint and atom."""
    lns_wait_for_rows: int = 20
    """If neighbourhoods over rows do its job, it gives up the second so many times more. On a large
    roster its engine would take a third of all memory, and seldom find anything."""
    lns_patience: int = 120_000
    least_lns_share: float = 0.12
    """Its weight is the share of its work up to its latest best solution, counting this much work
    beforehand, but at least this share. Less speeds up proofs, and gives up sooner."""
    first_freed_share: float = 0.2
    lns_conflicts: int = 50
    lns_conflicts_growth: float = 0.2
    """The conflicts in a neighbourhood, and how many more for each since the best solution. Sizes
    adapt to this. Large ones reach further, and small ones come more often."""
    lns_widenings: int = 4
    """The most for one neighbourhood. Widening costs less than setting up another."""
    lns_work: int = 200_000
    """The most for one search, for where conflicts are very slow."""
    sideways_period: int = 4
    uphill_period: int = 30
    """After each so many failures, a change is forced that may leave the cost as it is, or raise
    it. Sooner roams more widely, and searches each place less well."""
    most_uphill_steps: int = 16
    """In a row. More leave a deeper local optimum, and lose more of a good solution."""

    # Cores

    core_weight: float = 0.5
    core_head_start: int = 30_000
    """The turns that it gives up before it starts."""
    core_patience: int = 50_000
    least_core_share: float = 0.05
    """While the bound is not closing the gap, the weight halves after so much work, and falls on
    to this share."""
    core_probing_conflicts: int = 10
    core_shrinking_probes: int = 20
    """For trying a core without one of its terms. Small cores make strong bounds, but cost time."""

    # Finding and compiling rows

    most_cut: float = 0.6
    """Rows that no diagram names may cut this share of the constraints' weight. More would find
    more rosters, and waste more time on models that are none."""
    doubtful_head_start: int = 200
    """Rows that do not look like a roster's are compiled only after so many head starts."""
    likely_head_start: int = 10
    """The same for rows that only look likely. The engine ends many such models sooner than their
    rows would compile."""
    untidy_wait: int = 4
    """Rows that cut much, or are joined in pairs, seldom compile. They get so many times less work
    for it, and wait so many times longer."""
    restating_work: int = 25_000
    """If restating a problem by value takes more, it waits until the search has taken as much."""
    compiling_work: int = 300_000
    compiling_work_per_term: int = 30
    """Unless rows are plainly a roster's, compiling stops after these two. The second is for each
    constraint and atom."""
    compiling_growth: int = 4
    """The next try may take so many times as long, once the search has taken so many times that."""
    lone_row_length: int = 50
    """A single row with fewer layers is left to the engine, which finds its links easy."""
    row_steps: int = 3_000_000
    """The edges before reduction after which the product of a row's rules is given up."""
    fair_row_size: int = 15_000
    """Other orders of the layers are tried if a row's edges, times its wide sums, are more."""
    unrolled_edges: int = 30_000
    """A sum over a whole row goes into its diagram if that stays this small, and is otherwise a
    resource. One pass over a diagram is exact, but every pass pays for all its edges."""
    all_unrolled_edges: int = 400_000
    """The same for all rows together, which limits the time to the first solution."""

    # The linear program of a problem without rows

    linear_head_start: int = 160_000
    """It is tried after so much work, unless rows are to be had."""
    least_linear: float = 0.7
    """The share of the constraints that it must be able to state well."""
    most_cells: int = 600
    """Of the variables that need a row of the program to themselves."""
    least_closed_gap: float = 0.25
    """Unless its first bound closes this share of the engine's gap, it is given up."""

    # Methods over rows. Clause learning has the weight 1.

    local_search_weight: float = 8
    branch_and_price_weight: float = 12
    neighbourhood_weight: float = 12
    least_freshness: tuple[float, float] = (0.1, 0.3)
    """The share of its weight that a method keeps while no solution comes, for a large gap and for
    a small one. With a small gap, branch and price keeps all of it."""
    early_tree_share: float = 0.25
    """The share of its weight that the tree has before the first solution, which lets it prune.
    Without rows, this counts twice more."""
    doubtful_trust: float = 0.03
    """The share of those weights at which rows start that do not look like a roster's. It is the
    square root of this for rows that only look likely, if some constraint was left out."""
    row_patience: int = 400_000
    row_patience_per_edge: int = 2
    """Until a proposal fits, the weights halve after each so much work."""
    holding_share: float = 0.15
    holding_per_term: tuple[int, int] = (2, 8)
    """The work between two checks of better rosters is this share of the work so far, within these
    limits for each atom and constraint. A stop can lose what that work found."""
    checking_conflicts: int = 300
    """For the engine to complete a roster."""
    repairs: int = 30
    repair_work: int = 50_000
    """The most rows that are freed from a roster that breaks a constraint, and the most work."""

    # Pricing: the passes that adjust the resources' multipliers, the most labels in a layer, and
    # the paths to return for each row. More of each costs time, and finds shorter paths.

    pricing: tuple[tuple[int, int, int], ...] = (
        (2, 12, 2),
        (3, 120, 2),
        (3, 1200, 2),
        (6, 20_000, 2),
    )
    """For column generation, each tried once the one before finds nothing."""
    heuristic_efforts: int = 1
    """How many of those a search tries that proves nothing."""
    local_pricing: tuple[int, int, int] = (1, 5, 1)

    # Local search. Stiffness and noise are in units of a typical cost.

    least_stiffness: float = 0.06
    most_stiffness: float = 1.5
    """It rises over each cycle from where rows wander to where the links hold."""
    stiffness_of_largest: float = 0.15
    """It also reaches this share of the largest cost, or dear links would take long to bite."""
    noise: float = 0.04
    multiplier_step: float = 0.35
    """Full steps make alike rows swing together."""
    shortest_cycle: int = 25
    longest_cycle: int = 800
    """In rounds."""
    warming_rounds: int = 25
    """That it makes alone. The other methods then start from a fair roster and fair duals."""

    # Branch and price

    most_lp_links: int = 2000
    """A pivot takes time by the square of this, so a larger LP is solved only in neighbourhoods."""
    smoothing: float = 0.7
    """How far pricing stays with the best duals so far. More means steadier but smaller steps."""
    ascent_share: float = 1
    """The work of the ascent, for each unit that the simplex method takes to solve the master."""
    ascent_delay: int = 6
    """A master that takes no more solves than this does without."""
    ascent: tuple[float, float] = (0.1, 0.8)
    """Its least stiffness and its step, as for the local search."""
    branching_trials: int = 4
    """Quantities that a node tries out on the columns at hand, if they were never tried."""
    diving_share: float = 0.3
    diving_tries: int = 3
    diving_noise: float = 0.3

    # Neighbourhoods of a roster

    aspects: tuple[float, ...] = (0, 0.5, 1)
    """The kinds, from a few whole rows, 0, to a short window in all rows, 1."""
    neighbourhood_work: int = 60_000
    """Their size adapts to this. Large ones reach further, and small ones come more often."""
    sideways: int = 1
    """With 1, a roster that is only as good is taken too, which moves the search on."""

    # Cubes

    cube_patience: int = 20_000
    """After so many conflicts without a solution, a team splits the proof into cubes."""
    cube_conflicts: int = 100
    """In a step, which is the longest that an idle worker waits for a cube."""
    batch: int = 128
    """The most solutions in a step. Larger batches save switching and delay printing."""
    cover_steps: int = 8_000_000
    """The most elementary steps of the cover search in one of its steps."""
    cover_patience: int = 3_000_000
    """On a cluster, where no engine runs beside it, the cover search gives up after this much work
    for each solution so far, and once more."""
