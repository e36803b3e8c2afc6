#include "symbolic_sat/kernel/elimination.h"

#include <algorithm>
#include <utility>

namespace mddsat::symbolic {
namespace {

constexpr double kMostClauses = 1e300;  // counts stop here, so that differences stay numbers
constexpr std::size_t kLeastLoadLimit = std::size_t{1} << 14U;

// Finds out whether a set has a false clause. A node is looked at once in each search.
class Falsifier {
 public:
  Falsifier(const NodeTable& nodes, const Assignment& assignment)
      : nodes_(nodes), assignment_(assignment), seen_in_(nodes.size()) {}

  bool has_false_clause(Set root) {
    ++search_;
    std::vector<Set> pending{root};
    while (!pending.empty()) {
      const Set set = pending.back();
      pending.pop_back();
      if (set == kEmptyClause) return true;
      if (set == kNoClauses || std::exchange(seen_in_[set], search_) == search_) continue;
      pending.push_back(nodes_[set].without);
      if (!holds(nodes_[set].literal, assignment_)) pending.push_back(nodes_[set].with);
    }
    return false;
  }

 private:
  const NodeTable& nodes_;
  const Assignment& assignment_;
  std::vector<std::uint32_t> seen_in_;
  std::uint32_t search_ = 0;
};

}  // namespace

Elimination::Elimination(const Formula& formula) : labelled_(formula.variable_count()) {
  move_root(sets_.from_formula(formula));
  input_nodes_ = node_count_;
  move_root(sets_.remove_subsumed(root_));
}

Size Elimination::size_without(Variable variable) {
  const Set result = resolve(variable).result;
  const Set before = root_;
  move_root(result);
  const Size after = size();
  move_root(before);
  return after;
}

void Elimination::eliminate(Variable variable) {
  steps_.push_back(resolve(variable));
  move_root(steps_.back().result);
  trial_.reset();
}

// All resolvents hold, so at most one sign of a variable is needed. A variable that vanished
// without a step of its own is free, and stays false.
Assignment Elimination::model() const {
  Assignment model(labelled_.size());
  Falsifier falsifier(sets_.nodes(), model);
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    const bool is_needed = falsifier.has_false_clause(step->clauses);
    model[variable_of(step->literal)] = is_needed != is_negative(step->literal);
  }
  return model;
}

Elimination::Step Elimination::resolve(Variable variable) {
  if (trial_ && variable_of(trial_->literal) == variable) return *trial_;
  trial_.reset();
  if (sets_.load() > load_limit_) collect_garbage();
  const Split parts = sets_.split(root_, variable);
  const Set resolvents = sets_.distribute(parts.positive, parts.negative);
  const Set result = sets_.unite_minimal(parts.rest, resolvents);
  // Either side is enough to extend a model. The one with the shortest clause tends to be small.
  const NodeTable& nodes = sets_.nodes();
  return trial_.emplace(nodes[parts.positive].shortest <= nodes[parts.negative].shortest
                            ? Step{positive(variable), parts.positive, result}
                            : Step{negative(variable), parts.negative, result});
}

void Elimination::move_root(Set root) {
  if (uses_.size() <= root) uses_.resize(root + 1);
  retain(root);
  release(std::exchange(root_, root));
}

void Elimination::retain(Set set) {
  if (set < kFirstNode || uses_[set].references++ != 0) return;
  const Node& node = sets_.nodes()[set];
  ++node_count_;
  ++labelled_[variable_of(node.literal)];
  retain(node.with);
  retain(node.without);
  uses_[set].clauses =
      std::min(uses_[node.with].clauses + uses_[node.without].clauses, kMostClauses);
}

void Elimination::release(Set set) {
  if (set < kFirstNode || --uses_[set].references != 0) return;
  const Node& node = sets_.nodes()[set];
  --node_count_;
  --labelled_[variable_of(node.literal)];
  release(node.with);
  release(node.without);
}

void Elimination::collect_garbage() {
  std::vector<Set> roots{root_};
  for (const Step& step : steps_) roots.push_back(step.clauses);
  const Set root = root_;
  move_root(kNoClauses);
  const std::vector<Set> renumbered = sets_.keep_only(roots);
  for (Step& step : steps_) step.clauses = renumbered[step.clauses];
  move_root(renumbered[root]);
  load_limit_ = std::max(kLeastLoadLimit, 4 * (sets_.load() + steps_.size()));
}

}  // namespace mddsat::symbolic
