// A solver and its search as Python holds them: checked arguments, the GIL, and kept solutions.
#pragma once

#include <nanobind/nanobind.h>

#include <chrono>
#include <cstdlib>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <string>
#include <thread>
#include <type_traits>
#include <utility>
#include <vector>

#include "propagator/kernel/constraints/arithmetic.h"
#include "propagator/kernel/constraints/mdd_layout.h"
#include "propagator/kernel/search/enumeration.h"
#include "propagator/kernel/search/satisfaction.h"
#include "propagator/kernel/sharing/sharing.h"

namespace mddsat {

namespace nb = nanobind;

using Amount = std::optional<std::int64_t>;  // of work, in microseconds; none is no limit
using Numbers = std::vector<int>;
using Ranges = std::vector<std::pair<nb::int_, nb::int_>>;

// Exact up to 2^125 in magnitude. Anything larger comes out as that, and fails every range check.
inline Wide wide(const nb::int_& number) {
  int sign = 0;
  const Value small = PyLong_AsLongLongAndOverflow(number.ptr(), &sign);
  if (sign == 0) return small;
  constexpr int kShift = 62;
  const Value high = PyLong_AsLongLongAndOverflow((number >> nb::int_(kShift)).ptr(), &sign);
  if (sign != 0) return sign * (Wide{1} << 125U);
  return high * (Wide{1} << kShift) + nb::cast<Value>(number & nb::int_(kMaxValue));
}

inline Value checked_value(const nb::int_& number) {
  const Wide value = wide(number);
  if (magnitude(value) > kMaxValue) throw std::overflow_error("a value reaches 2^62 in magnitude");
  return static_cast<Value>(value);
}

inline ValueSet value_set(const Ranges& ranges) {
  ValueSet values;
  for (const auto& [low, high] : ranges) {
    append(values, {saturated(wide(low)), saturated(wide(high))});
  }
  return values;
}

using Pairs = std::vector<std::pair<Value, Value>>;

// Python numbers literals and views from 1, with their sign.
template <typename Item>
int to_number(Item item) {
  return item.negated() ? -item.index() - 1 : item.index() + 1;
}

template <typename Item>
Item from_number(int number, int known, const char* kind) {
  if (number == 0 || number > known || number < -known) {
    throw std::invalid_argument(std::to_string(number) + " is not a " + kind + " of this engine");
  }
  const Item item = Item::positive(std::abs(number) - 1);
  return number < 0 ? -item : item;
}

template <typename Item, typename Convert>
auto each(const std::vector<Item>& items, Convert convert) {
  std::vector<decltype(convert(items.front()))> converted;
  converted.reserve(items.size());
  for (const Item& item : items) converted.push_back(convert(item));
  return converted;
}

inline Pairs pairs_of(const ValueSet& values) {
  return each(values, [](Range range) { return std::pair{range.low, range.high}; });
}

class Engine {
 public:
  explicit Engine(std::uint64_t seed) : search_(solver_, seed) {
    solver_.watchdog().set_poll([] {
      const nb::gil_scoped_acquire python;
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
    });
  }

  Search& search() {
    if (searching_) throw std::runtime_error("the engine is searching");
    return search_;
  }
  Solver& root() {
    if (yielding_to_ != nullptr) give_way();
    search().backtrack(0);
    return solver_;
  }

  // For an engine that is loaded while others search. It lasts until `share`.
  void yield_to(const Exchange& exchange) { yielding_to_ = &exchange; }

  // From now on a search never takes the GIL, and so runs no signal handler. The exchange ends it.
  void share(Exchange& exchange, const Numbers& integers, const Numbers& booleans,
             std::optional<int> objective) {
    if (exchange_ != nullptr) throw std::runtime_error("the engine is sharing already");
    const std::optional<View> goal = objective ? std::optional(view(*objective)) : std::nullopt;
    Vocabulary vocabulary(root(), views(integers), literals(booleans));
    search_.share_through(sharing_.emplace(solver_, exchange, std::move(vocabulary), goal));
    sharing_->offer_bound();
    exchange_ = &exchange;
    yielding_to_ = nullptr;
    solver_.watchdog().set_poll([this] { check_in(); }, std::chrono::microseconds(500));
  }

  [[nodiscard]] Literal literal(int number) const {
    const auto known = from_number<Literal>(number, solver_.trail().booleans(), "literal");
    // A transient literal is the engine's own, and its number is never given out.
    return solver_.domains().is_transient(known) ? from_number<Literal>(number, 0, "literal")
                                                 : known;
  }
  [[nodiscard]] View view(int number) const {
    return from_number<View>(number, solver_.domains().variables(), "variable");
  }
  [[nodiscard]] Literals literals(const Numbers& numbers) const {
    return each(numbers, [&](int number) { return literal(number); });
  }
  [[nodiscard]] Views views(const Numbers& numbers) const {
    return each(numbers, [&](int number) { return view(number); });
  }

  // The same for the operands of a constraint, which some branchings count.
  Literal literal_operand(int number) {
    Branching& branching = search().branching();
    solver_.domains().for_each_owner(literal(number), [&](int x) { branching.note_occurrence(x); });
    return literal(number);
  }
  View operand(int number) {
    search().branching().note_occurrence(view(number).index());
    return view(number);
  }
  Views operands(const Numbers& numbers) {
    return each(numbers, [&](int number) { return operand(number); });
  }
  Views word(const MddLayout& layout, const Numbers& numbers) {
    if (count(numbers) != layout.arity()) {
      throw std::invalid_argument("the diagram has " + std::to_string(layout.arity()) +
                                  " layers, but there are " + std::to_string(numbers.size()) +
                                  " variables");
    }
    return operands(numbers);
  }

  [[nodiscard]] std::int64_t work() { return solver_.watchdog().work() / price::kMicrosecond; }
  void limit_work(Amount amount) {
    search();
    last_work_ = work_after(amount);
  }

  // Runs a search without the GIL, and keeps its solution. Its own limits come on top of the one
  // that `limit_work` has set.
  template <typename Step>
  int run(std::optional<double> seconds, Amount amount, Step step) {
    search().solver().watchdog().set_limits(seconds, std::min(last_work_, work_after(amount)));
    try {
      return static_cast<int>(without_gil([&] {
        const Status status = step();
        if (status == Status::kSatisfied) keep(solution_);
        return status;
      }));
    } catch (const Watchdog::Expired&) {
      return static_cast<int>(Status::kStopped);
    }
  }

  // For propagation alone, which has no way to say that it was stopped.
  template <typename Step>
  auto run_to_end(Step step) {
    search().solver().watchdog().set_limits();
    return without_gil(step);
  }

  // Also returns the core, if the assumptions cannot hold.
  std::pair<int, Numbers> satisfy(Satisfaction& satisfaction, Amount amount) {
    Literals core;
    const int status = run(std::nullopt, amount, [&] {
      const Status ending = satisfaction.next();
      if (ending == Status::kExhausted) core = satisfaction.core();
      return ending;
    });
    return {status, each(core, to_number<Literal>)};
  }

  std::pair<int, Numbers> solve(const Numbers& numbers, std::optional<double> seconds,
                                std::optional<std::int64_t> conflicts) {
    const Literals assumptions = literals(numbers);
    Literals core;
    const int status = run(seconds, std::nullopt, [&] {
      const Status ending = search_.solve(assumptions, conflicts.value_or(Search::kUnlimited));
      if (ending == Status::kExhausted) core = search_.core(assumptions);
      return ending;
    });
    return {status, each(core, to_number<Literal>)};
  }

  // Keeps several solutions for one release of the GIL, and counts them.
  int gather(Enumeration& enumeration, std::int64_t conflict_budget, int most) {
    run(std::nullopt, std::nullopt, [&] {
      const std::int64_t start = search_.counters().conflicts;
      const auto left = [&] { return conflict_budget - (search_.counters().conflicts - start); };
      gathered_.clear();
      while (count(gathered_) < most && enumeration.next(left()) == Status::kSatisfied) {
        keep(gathered_.emplace_back());
      }
      return Status::kStopped;
    });
    return count(gathered_);
  }
  // Makes one of those the latest solution.
  void recall(int number) {
    search();
    solution_ = gathered_.at(number);
  }

  std::optional<std::vector<Pairs>> propagate(const Numbers& assumed, const Numbers& variables) {
    const Literals assumptions = literals(assumed);
    if (!run_to_end([&] { return search_.propagate(assumptions); })) return std::nullopt;
    return each(views(variables), [&](View x) { return pairs_of(solver_.domains().remaining(x)); });
  }

  std::optional<Numbers> confine(const Numbers& assumed, const Numbers& variables,
                                 const std::vector<Value>& lows, const std::vector<Value>& highs) {
    if (lows.size() != variables.size() || highs.size() != variables.size()) {
      throw std::invalid_argument("each variable needs one range");
    }
    Literals assumptions = literals(assumed);
    const Views confined = views(variables);
    std::vector<Range> ranges(lows.size());
    for (int i = 0; i < count(lows); ++i) ranges[i] = {saturated(lows[i]), saturated(highs[i])};
    if (!run_to_end([&] { return search_.confine(assumptions, confined, ranges); })) return {};
    return each(assumptions, to_number<Literal>);
  }

  // Makes the latest solution the one that free decisions steer towards.
  void suggest_latest() {
    Search& steered = search();
    solver_.watchdog().charge(price::kWatch * count(solution_.truths));
    steered.suggest_solution(solution_.values, solution_.truths);
  }

  std::vector<Value> values(const Numbers& variables) {
    return each(variables, [&](int number) {
      const View x = view(number);
      const Value value = solved(solution_.values, x.index());
      return x.negated() ? -value : value;
    });
  }
  Numbers truths(const Numbers& numbers) {
    return each(numbers, [&](int number) {
      const Literal asked = literal(number);
      return solved(solution_.truths, asked.index()) != asked.negated() ? 1 : 0;
    });
  }

  // A signal handler may ask for these two during a search. If the engine shares, the question
  // comes from another thread, and only the statistics have an answer that is safe to read.
  Value lower_bound(int variable) {
    if (exchange_ != nullptr) search();
    return solver_.domains().root_lower(view(variable));
  }
  std::vector<std::int64_t> statistics() {
    if (exchange_ == nullptr || !searching_) return count_now();
    const std::lock_guard lock(snapshot_mutex_);
    return snapshot_;
  }

 private:
  class Searching {
   public:
    explicit Searching(bool& flag) : flag_(flag) { flag_ = true; }
    Searching(const Searching&) = delete;
    Searching& operator=(const Searching&) = delete;
    ~Searching() { flag_ = false; }

   private:
    bool& flag_;
  };

  struct Solution {
    std::vector<Value> values;
    std::vector<bool> truths;
  };

  template <typename Step>
  std::invoke_result_t<Step> without_gil(Step step) {
    if (exchange_ != nullptr) check_in();
    const Searching searching(searching_);
    const nb::gil_scoped_release python;
    return step();
  }

  // It counts from the last whole microsecond, as Python sees the work.
  Work work_after(Amount amount) {
    constexpr std::int64_t kMost = Watchdog::kEndless / price::kMicrosecond / 2;
    if (!amount || *amount > kMost) return Watchdog::kEndless;
    return (work() + std::max<std::int64_t>(*amount, 0)) * price::kMicrosecond;
  }

  std::vector<std::int64_t> count_now() {
    const Search::Counters& counters = search_.counters();
    return {solver_.trail().booleans() - 1,
            solver_.domains().variables(),
            solver_.propagators(),
            solver_.clauses().given(),
            counters.decisions,
            counters.conflicts,
            counters.restarts,
            solver_.propagations(),
            solver_.explanations(),
            solver_.clauses().learnt(),
            counters.backjumps,
            counters.peak_depth,
            solver_.decompositions().counters().constraints,
            solver_.decompositions().counters().parts};
  }

  void check_in() {
    exchange_->throw_if_cancelled();
    const std::lock_guard lock(snapshot_mutex_);
    snapshot_ = count_now();
  }

  // Python lets a thread keep the GIL for 5 ms while another waits. A loader leaves far sooner, and
  // stays away for long enough that the other can wake up and take it.
  void give_way() {
    constexpr std::chrono::microseconds kTurn{300};
    constexpr std::chrono::microseconds kPause{30};
    yielding_to_->throw_if_cancelled();
    if (std::chrono::steady_clock::now() - turn_started_ < kTurn) return;
    {
      const nb::gil_scoped_release python;
      std::this_thread::sleep_for(kPause);
    }
    turn_started_ = std::chrono::steady_clock::now();
  }

  void keep(Solution& solution) {
    auto& [values, truths] = solution;
    solver_.watchdog().charge(price::kStep * solver_.trail().booleans());
    values.resize(solver_.domains().variables());
    truths.resize(solver_.trail().booleans());
    for (int i = 0; i < count(values); ++i) values[i] = solver_.domains().lower(View::positive(i));
    for (int i = 0; i < count(truths); ++i)
      truths[i] = solver_.trail().is_true(Literal::positive(i));
  }

  template <typename Item>
  Item solved(const std::vector<Item>& solution, int index) {
    search();
    if (index >= count(solution)) {
      throw std::runtime_error(
          "no solution has been found since this variable or literal was made");
    }
    return solution[index];
  }

  Solver solver_;
  Search search_;
  bool searching_ = false;  // changed and read only with the GIL
  Work last_work_ = Watchdog::kEndless;
  Solution solution_;
  std::vector<Solution> gathered_;

  const Exchange* exchange_ = nullptr;
  std::optional<Sharing> sharing_;
  std::mutex snapshot_mutex_;
  std::vector<std::int64_t> snapshot_;
  const Exchange* yielding_to_ = nullptr;
  std::chrono::steady_clock::time_point turn_started_;
};

}  // namespace mddsat
