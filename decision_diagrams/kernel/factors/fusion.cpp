#include "decision_diagrams/kernel/factors/fusion.h"

#include <algorithm>
#include <optional>
#include <set>
#include <stdexcept>
#include <utility>

#include "decision_diagrams/kernel/factors/state_table.h"

namespace mddsat {
namespace {

// A longer run would hide many decisions from branching, and save little.
constexpr int kMostWords = 256;

// A word of a run, as its number without the last letter, and that letter.
using Ending = std::pair<int, int>;

int values_in_use(const Factor::Layer& layer) {
  std::vector<bool> is_used(layer.values);
  for (const Factor::Step& step : layer.steps) is_used[step.value] = true;
  return static_cast<int>(std::count(is_used.begin(), is_used.end(), true));
}

// The words of two layers in order, unless they are more than `most`.
std::optional<std::vector<Ending>> endings(const Factor::Layer& first, const Factor::Layer& second,
                                           std::size_t most, Poller& poller) {
  std::set<Ending> found;
  for (const Factor::Step& step : first.steps) {
    for (int i = second.starts[step.target]; i < second.starts[step.target + 1]; ++i) {
      found.emplace(step.value, second.steps[i].value);
    }
    poller.advance(1);
    if (found.size() > most) return std::nullopt;
  }
  return std::vector<Ending>(found.begin(), found.end());
}

Factor::Layer joined(const Factor::Layer& first, const Factor::Layer& second,
                     const std::vector<Ending>& words) {
  Factor::Layer both;
  both.values = static_cast<int>(words.size());
  for (int node = 0; node < first.width(); ++node) {
    for (int i = first.starts[node]; i < first.starts[node + 1]; ++i) {
      const Factor::Step step = first.steps[i];
      for (int j = second.starts[step.target]; j < second.starts[step.target + 1]; ++j) {
        const Factor::Step next = second.steps[j];
        const auto word =
            std::lower_bound(words.begin(), words.end(), Ending{step.value, next.value});
        both.steps.push_back({static_cast<int>(word - words.begin()), next.target,
                              add_product(step.cost, next.cost)});
      }
    }
    both.end_node();
  }
  return both;
}

Run extended(const Run& run, const std::vector<Ending>& words) {
  Run longer(run.size() + 1);
  for (const auto& [start, letter] : words) {
    for (std::size_t i = 0; i < run.size(); ++i)
      longer[i].push_back(run[i].empty() ? start : run[i][start]);
    longer.back().push_back(letter);
  }
  return longer;
}

// Whether the major layers tell all words of the run apart.
bool is_decided(const Run& run, std::vector<bool>::const_iterator is_minor) {
  std::vector<std::vector<int>> words(run.front().size());
  for (const std::vector<int>& letters : run) {
    if (*is_minor++) continue;
    for (std::size_t i = 0; i < words.size(); ++i) words[i].push_back(letters[i]);
  }
  std::sort(words.begin(), words.end());
  return std::adjacent_find(words.begin(), words.end()) == words.end();
}

}  // namespace

std::vector<Run> fuse(Factor& factor, const std::vector<bool>& is_minor, Poller& poller) {
  if (is_minor.size() != factor.layers.size()) throw std::invalid_argument("a layer has no rank");
  if (factor.is_empty) return {factor.layers.size(), Run(1)};
  std::vector<Run> runs;
  std::vector<Factor::Layer> layers;
  for (int first = 0; first < factor.arity(); first += static_cast<int>(runs.back().size())) {
    Factor::Layer layer = layers.emplace_back(std::move(factor.layers[first]));
    Run run = runs.emplace_back(1);
    for (int depth = first + 1; depth < factor.arity(); ++depth) {
      // The next layer may split one word into its values, or a few words into fewer.
      const Factor::Layer& next = factor.layers[depth];
      const int most = std::min(values_in_use(layer) + values_in_use(next) - 1, kMostWords);
      const auto words = endings(layer, next, most, poller);
      if (!words) break;
      layer = joined(layer, next, *words);
      run = extended(run, *words);
      if (!is_decided(run, is_minor.begin() + first)) continue;
      layers.back() = layer;
      runs.back() = run;
    }
  }
  factor.layers = std::move(layers);
  return runs;
}

}  // namespace mddsat
