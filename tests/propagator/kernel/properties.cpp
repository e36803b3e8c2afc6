// Checks the kernel against brute force. Usage: properties PROPERTY CONSTRAINT SEEDS
//
// Prints how many checks it made, or else the first seed that fails, and then exits with 1. For a
// lazy diagram, only the checks of node literals count.
#include <cstdio>
#include <cstdlib>

#include "propagator/kernel/search/enumeration.h"
#include "propagator/kernel/search/minimization.h"
#include "tests/propagator/kernel/faulty_propagator.h"
#include "tests/propagator/kernel/random_globals.h"

namespace mddsat::test {
namespace {

const std::vector<std::string> kKinds{
    "mdd",        "cost_mdd",    "linear",        "element",  "lookup",    "maximum",
    "product",    "power",       "all_different", "matching", "lazy_mdd",  "mdd_supports",
    "cumulative", "disjunctive", "diffn",         "circuit",  "subcircuit"};

using Path = std::vector<int>;

// A solution, with one of its paths if the constraint is a lazy diagram.
struct Witness {
  Assignment values;
  Path path;
};

// Some solvers also forget and restart as often as they can.
Solver& tuned(Solver& solver, unsigned seed) {
  Parameters& parameters = solver.parameters();
  parameters.checking = seed % 4 == 1;
  if (seed % 2 == 1) {
    parameters.creeping_steps = parameters.incremental_terms = parameters.pairwise_size = 1;
    parameters.clausal_size = 0;
    parameters.first_reduction = parameters.restart_unit = parameters.annotation_unit = 1;
    parameters.reduction_growth = parameters.core_glue = parameters.easy_streak = 0;
  }
  return solver;
}

class Trial {
 public:
  // A tour needs nearly whole domains in order to exist.
  Trial(unsigned seed, bool plain, const std::string& kind)
      : seed_(seed),
        search_(solver_, seed % 3),
        generator_(tuned(solver_, seed), seed, plain,
                   kind.find("circuit") == std::string::npos ? 0.55 : 0.8) {}

  // Every reason and every conflict, as a clause, holds in all solutions of the constraint alone.
  long explanations(const std::string& kind) {
    solver_.parameters().order_literals = 0;  // which are only sums, and would hide the propagator
    solve_by_brute_force({globals_.add(kind)});
    walk([&](bool consistent) {
      const Trail& trail = solver_.trail();
      if (!consistent && trail.level() == 0)
        require(solutions_.empty(), "refuted a solvable model");
      if (!consistent && trail.level() > 0) check_clause(solver_.conflict(), std::nullopt);
      for (int position = 0; position < trail.size(); ++position) {
        const Literal literal = trail[position];
        if (trail.level_of(literal) == 0) {
          check_clause({}, literal);
        } else if (literal != trail.decision(trail.level_of(literal)) && generator_.chance(0.5)) {
          const Span<Literal> antecedents = solver_.antecedents(literal);
          check_clause({antecedents.begin(), antecedents.end()}, literal);
        }
      }
    });
    return checks_;
  }

  // Propagation leaves exactly the values of the solutions that agree with the decisions.
  long supports(const std::string& kind) {
    solve_by_brute_force({generator_.add(kind)});
    walk([&](bool consistent) {
      std::vector<std::set<Value>> supported(Generator::kVariables);
      for (int w = 0; w < count(witnesses_); ++w) {
        bool agrees = true;
        for (int level = 1; level <= solver_.trail().level(); ++level) {
          agrees = agrees && truths_of(solver_.trail().decision(level))[w] != 0;
        }
        for (int i = 0; agrees && i < Generator::kVariables; ++i)
          supported[i].insert(witnesses_[w].values[i]);
      }
      require(consistent == !supported[0].empty(), "failure is not exact");
      for (int i = 0; consistent && i < Generator::kVariables; ++i) {
        ValueSet expected;
        for (const Value v : supported[i]) append(expected, {v, v});
        require(solver_.domains().remaining(generator_.variables[i]) == expected, "wrong domain");
      }
    });
    return checks_;
  }

  // Enumeration lists each projected solution once, and minimisation ends at the optimum.
  long searches() {
    std::vector<Meaning> meanings;
    for (int i = generator_.between(1, 3); i > 0; --i) {
      meanings.push_back(globals_.add(kKinds[generator_.between(0, count(kKinds) - 1)]));
    }
    solve_by_brute_force(meanings);
    steer();
    decompose();
    const Views& all = generator_.variables;
    const int listed = generator_.between(0, Generator::kVariables);
    std::set<Assignment> expected;
    for (const Assignment& a : solutions_) expected.emplace(a.begin(), a.begin() + listed);
    Enumeration enumeration(search_, Views(all.begin(), all.begin() + listed));
    while (enumeration.next() == Status::kSatisfied) {
      const Assignment a = solution();
      require(expected.erase({a.begin(), a.begin() + listed}) == 1, "a solution came twice");
    }
    require(expected.empty(), "a solution is missing");

    const View objective = generator_.chance(0.5) ? all[2] : -all[2];
    Value optimum = kMaxValue;
    for (const Assignment& a : solutions_) optimum = std::min(optimum, value_of(objective, a));
    Value best = kMaxValue;
    for (Minimization run(search_, objective); run.next() == Status::kSatisfied;) {
      const Value value = value_of(objective, solution());
      require(value < best, "no improvement");
      best = value;
    }
    require(best == optimum, "wrong optimum");
    return checks_;
  }

  long node_checks = 0;  // how often a node's literal was evaluated

 private:
  void require(bool holds, const char* fault) {
    ++checks_;
    if (holds) return;
    std::printf("seed %u: %s\n", seed_, fault);
    std::exit(1);
  }

  void solve_by_brute_force(const std::vector<Meaning>& meanings, Assignment a = {}) {
    if (count(a) == Generator::kVariables) {
      const auto satisfied = [&](const Meaning& meaning) { return meaning(a); };
      if (std::all_of(meanings.begin(), meanings.end(), satisfied)) {
        solutions_.insert(a);
        for (const Path& path : generator_.paths(a)) witnesses_.push_back({a, path});
      }
      return;
    }
    a.push_back(0);
    for (const Value v : generator_.values[a.size() - 1]) {
      a.back() = v;
      solve_by_brute_force(meanings, a);
    }
  }

  // Decides and backtracks at random, and calls `inspect` after each propagation.
  void walk(const std::function<void(bool)>& inspect) {
    Domains& domains = solver_.domains();
    Trail& trail = solver_.trail();
    for (int step = 0; step < 25; ++step) {
      const bool consistent = solver_.propagate();
      inspect(consistent);
      if (!consistent && trail.level() == 0) return;
      if (trail.level() > 0 && (!consistent || generator_.chance(0.2))) {
        search_.backtrack(generator_.between(0, trail.level() - 1));
        continue;
      }
      if (solver_.decompositions().is_due() && generator_.chance(0.3)) {
        decompose();
        continue;
      }
      if (const Literals nodes = open_node_literals(); !nodes.empty() && generator_.chance(0.4)) {
        const Literal node = nodes[generator_.between(0, count(nodes) - 1)];
        trail.decide(generator_.chance(0.6) ? -node : node);
        continue;
      }
      const View x = generator_.variables[generator_.between(0, Generator::kVariables - 1)];
      if (domains.is_fixed(x)) continue;
      const Value v = generator_.between(static_cast<int>(domains.lower(x)),
                                         static_cast<int>(domains.upper(x)));
      const Literal literal = generator_.chance(0.6) ? domains.equals(x, v) : domains.at_most(x, v);
      if (trail.is_open(literal)) trail.decide(generator_.chance(0.6) ? -literal : literal);
    }
  }

  void decompose() {
    search_.backtrack(0);
    if (solver_.propagate()) solver_.decompositions().run(solver_);
  }

  // Calls `visit(layer, place in the layer, literal)` for each node that has a literal.
  template <typename Visit>
  void for_each_node_literal(Visit visit) const {
    const Generator::LazyDiagram& lazy = generator_.lazy;
    for (int layer = 0, first = 0; layer < count(lazy.layers); ++layer) {
      const int width = lazy.layers[layer].back().from + 1;
      for (int i = 0; i < width && lazy.node_literals->covers(layer); ++i) {
        visit(layer, i, (*lazy.node_literals)[first + i]);
      }
      first += width;
    }
  }

  [[nodiscard]] Literals open_node_literals() const {
    Literals open;
    for_each_node_literal([&](int, int, Literal node) {
      if (solver_.trail().is_open(node)) open.push_back(node);
    });
    return open;
  }

  void steer() {
    if (generator_.chance(0.6)) {
      const auto pivot = static_cast<ValueChoice::Pivot>(generator_.between(0, 6));
      const bool splits = pivot >= ValueChoice::kMean;
      const auto side = static_cast<ValueChoice::Side>(splits ? generator_.between(2, 4)
                                                              : generator_.between(0, 1));
      search_.branching().append(search_.branching().leaf(
          {generator_.variables[3], -generator_.variables[0], generator_.variables[2]},
          static_cast<VariableChoice>(generator_.between(0, 8)), {pivot, side}));
    }
    search_.schedule().set_free(generator_.chance(0.3));
    if (generator_.chance(0.5)) search_.schedule().set_restarts({RestartSequence::kLuby, 1});
  }

  Assignment solution() {
    Assignment a;
    for (const View x : generator_.variables) {
      require(solver_.domains().is_fixed(x), "a variable is unfixed");
      a.push_back(solver_.domains().lower(x));
    }
    require(solutions_.count(a) == 1, "not a solution");
    return a;
  }

  // A node's literal holds if the path goes through the node.
  bool holds(Literal literal, const Witness& witness) {
    if (literal.index() == 0) return literal == kTrue;
    std::optional<bool> truth;
    for_each_node_literal([&](int layer, int place, Literal node) {
      if (node.index() == literal.index())
        truth = (witness.path[layer] == place) == (node == literal);
    });
    node_checks += truth ? 1 : 0;
    for (int i = 0; !truth && i < Generator::kVariables; ++i) {
      solver_.domains().for_each_literal(generator_.variables[i], witness.values[i],
                                         [&](Literal own, bool value) {
                                           if (own.index() == literal.index())
                                             truth = value == (own == literal);
                                         });
    }
    if (solver_.domains().is_transient(literal)) {
      const Domains::Condition bound = solver_.domains().condition_of(literal);
      truth = value_of(bound.variable, witness.values) >= bound.value;
    }
    if (!truth) std::abort();
    return *truth;
  }

  void check_clause(const Literals& falsified, std::optional<Literal> implied) {
    const Trail& trail = solver_.trail();
    const int position = implied ? trail.position_of(*implied) : trail.size();
    for (const Literal literal : falsified) {
      require(trail.was_true(-literal, position), "an antecedent does not precede its consequence");
    }
    // A cumulative may define a Boolean for "present and lasting", which only its sums cite.
    const auto is_auxiliary = [&](Literal literal) {
      bool is_owned = literal.index() == 0 || generator_.lazy.node_literals != nullptr;
      solver_.domains().for_each_owner(literal, [&](int) { is_owned = true; });
      return !is_owned;
    };
    if (std::any_of(falsified.begin(), falsified.end(), is_auxiliary)) return;
    if (implied && is_auxiliary(*implied)) return;
    std::vector<const std::vector<char>*> clause;
    for (const Literal literal : falsified) clause.push_back(&truths_of(literal));
    if (implied) clause.push_back(&truths_of(*implied));
    for (int i = 0; i < count(witnesses_); ++i) {
      const auto is_true = [&](const std::vector<char>* truths) { return (*truths)[i] != 0; };
      require(std::any_of(clause.begin(), clause.end(), is_true),
              "an explanation excludes a solution");
    }
  }

  // By witness. Only a transient literal changes its meaning, and then it changes its bound.
  const std::vector<char>& truths_of(Literal literal) {
    const Domains::Condition bound = solver_.domains().condition_of(literal);
    std::vector<char>& truths = truths_[{literal, bound.variable, bound.value}];
    while (truths.size() < witnesses_.size())
      truths.push_back(holds(literal, witnesses_[truths.size()]));
    return truths;
  }

  unsigned seed_;
  Solver solver_;
  Search search_;
  Generator generator_;
  GlobalGenerator globals_{solver_, generator_};
  std::set<Assignment> solutions_;
  std::vector<Witness> witnesses_;
  std::map<std::tuple<Literal, View, Value>, std::vector<char>> truths_;
  long checks_ = 0;
};

}  // namespace
}  // namespace mddsat::test

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  const std::string property = argv[1];
  if (property == "faults") return std::printf("%d\n", mddsat::test::faults_found()) < 0 ? 1 : 0;
  long checks = 0;
  for (unsigned seed = 0; seed < std::stoul(argv[3]); ++seed) {
    mddsat::test::Trial trial(seed, property == "supports", argv[2]);
    const long made = property == "explanations" ? trial.explanations(argv[2])
                      : property == "supports"   ? trial.supports(argv[2])
                                                 : trial.searches();
    checks += std::string(argv[2]) == "lazy_mdd" ? trial.node_checks : made;
  }
  std::printf("%ld\n", checks);
}
