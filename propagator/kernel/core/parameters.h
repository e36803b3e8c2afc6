// Every tunable of the engine. None changes which solutions there are.
#pragma once

#include <cstdint>

namespace mddsat {

// PARAMETER(type, name, default, least, most, meaning)
// clang-format off
#define MDDSAT_PARAMETERS(PARAMETER) \
  PARAMETER(bool, checking, 0, 0, 1, \
    "Assert the invariants at each fixpoint and verify each explanation. Very slow.") \
  \
  PARAMETER(int, eager_size, 128, 2, 1e5, \
    "A domain up to this size gets all its literals at once. They make nogoods more general, " \
    "but each one must be assigned on the way to a solution.") \
  PARAMETER(int, bare_links_size, 3, 0, 1e5, \
    "An equation of two variables with at most this many values links only their values. " \
    "Linking their bounds too doubles the clauses, and gives shorter nogoods.") \
  PARAMETER(int, incremental_terms, 4, 1, 1e9, \
    "A sum with this many integers or more keeps its slack up to date, instead of adding up.") \
  PARAMETER(int, pairwise_size, 5, 1, 1000, \
    "An at-most-one with up to so many literals becomes binary clauses, which are faster but many.") \
  PARAMETER(int, creeping_steps, 8, 1, 1e9, \
    "Each time that a bound has risen so often in one level, its causes are searched for a cycle.") \
  PARAMETER(int, clausal_size, 32, 0, 1e5, \
    "A sum of two variables, one with at most this many values, becomes clauses. Those need no " \
    "explaining, but take memory for each value.") \
  PARAMETER(int, distinct_literals, 2000000, 0, 1e9, \
    "An all-different that would need more value literals reasons on bounds only.") \
  PARAMETER(int, matched_variables, 500, 0, 2000, \
    "An all-different on more variables gets no matching, which is slow and recurses deeply.") \
  PARAMETER(int, freely_matched_variables, 64, 0, 2000, \
    "An all-different up to this size gets a matching unasked, which runs less while it is idle.") \
  PARAMETER(int, order_literals, 40000, 0, 1e9, \
    "A no-overlap gives a literal to each way for two boxes to be apart, if there are at most so " \
    "many. They make nogoods far more general, but each wakes when a box moves.") \
  PARAMETER(int, edge_finding_tasks, 300, 0, 1e5, \
    "A machine with more tasks gets no edge finding, which takes quadratic time.") \
  PARAMETER(bool, counts_boxes, 1, 0, 1, \
    "Whether a no-overlap also reasons on total load, which pairs of boxes cannot show.") \
  PARAMETER(int, redundant_patience, 8, 1, 1e9, \
    "For each so many runs in a row that infer nothing, a redundant propagator sits out one more " \
    "turn between runs.") \
  \
  PARAMETER(double, activity_decay, 0.85, 0.5, 0.999, \
    "What a conflict weighs against the next. Less makes the search follow recent conflicts.") \
  PARAMETER(int, restart_unit, 150, 1, 1e9, \
    "The conflicts in the shortest run by activity. Short runs escape bad decisions, and long " \
    "ones waste less on deciding again.") \
  PARAMETER(int, annotation_unit, 50, 1, 1e9, \
    "The conflicts in the shortest run of free search that follows the search annotation.") \
  PARAMETER(double, activity_share, 5, 0, 1e9, \
    "Free search gives this many conflicts to activity for each that it gives to the annotation.") \
  PARAMETER(int, refuting_period, 3, 1, 1e9, \
    "Of so many runs by activity, all but one decide by the deepest assignment, which finds a " \
    "first solution sooner. That one decides on false or by saved phases, which refutes sooner.") \
  PARAMETER(int, deepest_restarts, 16, 1, 1e9, \
    "After so many restarts any assignment may replace the deepest, which may be a dead end.") \
  PARAMETER(int, hint_conflicts, 10000, 0, 1e9, \
    "After so many conflicts hints become mere phases, since they may lead to no solution.") \
  PARAMETER(int, halving_failures, 2, 0, 1e9, \
    "Once so many values of a wide variable have failed, its domain is halved instead. That takes " \
    "more decisions and literals, and refutes many values at once.") \
  PARAMETER(int, confining_failures, 8, 1, 1e9, \
    "Once so many values of a solution could not be kept, and trying them was most of the work, " \
    "the rest stay free too.") \
  PARAMETER(int, easy_conflicts, 100, 1, 1e9, \
    "A better solution that takes fewer conflicts is easy. A leap of the objective gets as many.") \
  PARAMETER(int, easy_streak, 10, 0, 1e9, \
    "After so many easy solutions in a row, the objective is improved in leaps.") \
  \
  PARAMETER(int, minimisation_depth, 200, 0, 1000, \
    "How far back the reasons are followed to drop a literal from a nogood.") \
  PARAMETER(int, core_glue, 2, 0, 1e9, \
    "A nogood with at most this glue is kept for ever.") \
  PARAMETER(int, middle_glue, 6, 0, 1e9, \
    "A nogood with at most this glue is kept for as long as conflicts use it.") \
  PARAMETER(int, first_reduction, 2000, 1, 1e9, \
    "The conflicts before nogoods are first forgotten. More prune more, and propagate slower.") \
  PARAMETER(int, reduction_growth, 300, 0, 1e9, \
    "Each interval between two reductions is longer than the last by so many conflicts.") \
  \
  PARAMETER(int, decomposition_interval, 100, 0, 1e9, \
    "The conflicts between looks for hot layers of diagrams. Decomposing one costs a restart.") \
  PARAMETER(int, decomposition_booleans, 1 << 22, 0, 1e9, \
    "No layer is decomposed once there are so many Booleans, which take about 500 MB.") \
  \
  PARAMETER(int, shared_size, 6, 0, 1e9, \
    "A nogood with at most so many literals goes to the other threads.") \
  PARAMETER(int, shared_glue, 3, 0, 1e9, \
    "So does a longer one with at most this glue, ...") \
  PARAMETER(int, shared_glue_size, 30, 0, 1e9, \
    "... up to this many literals. Each shared nogood slows propagation in every thread.") \
  PARAMETER(int, sharing_interval, 20, 1, 1e9, \
    "The conflicts between looks for another thread's better solution.") \
  PARAMETER(int, sharing_delay, 1000, 0, 1e9, \
    "After so many conflicts a search restarts just to take in shared nogoods.")
// clang-format on

struct Parameters {
#define MDDSAT_FIELD(type, name, value, least, most, meaning) type name = value;
  MDDSAT_PARAMETERS(MDDSAT_FIELD)
#undef MDDSAT_FIELD
};

}  // namespace mddsat
