#include "decision_diagrams/kernel/table.h"

#include <algorithm>
#include <utility>

#include "decision_diagrams/kernel/bad_argument.h"
#include "decision_diagrams/kernel/radix_sort.h"
#include "decision_diagrams/kernel/reduction.h"

namespace mddsat {

Table::Table(Domains domains, std::size_t cells, Poller& poller)
    : domains_(std::move(domains)), poller_(poller) {
  if (domains_.empty()) throw bad_argument("a table needs at least one column");
  if (cells % domains_.size() != 0) {
    throw bad_argument(cells, " values do not make rows of ", domains_.size(), " columns");
  }
  const int rows = checked_count(cells / domains_.size());
  unsigned free_bits = 0;
  for (const ValueSet& domain : domains_) {
    const Range span = domain.empty() ? Range{0, 0} : Range{domain[0].low, domain.back().high};
    const unsigned bits = bit_width(static_cast<Word>(span.high - span.low));
    if (bits > free_bits) {
      words_.emplace_back().reserve(rows);
      free_bits = 64;
    }
    free_bits -= bits;
    columns_.push_back({words_.size() - 1, free_bits, (Word{1} << bits) - 1, span.low});
  }
}

void Table::add_row(const std::vector<Value>& row) {
  poller_.advance(row.size());
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (!contains(domains_[i], row[i])) return;
  }
  for (std::vector<Word>& words : words_) words.push_back(0);
  for (std::size_t i = 0; i < row.size(); ++i) {
    const Column& column = columns_[i];
    words_[column.word].back() |= static_cast<Word>(row[i] - column.offset) << column.shift;
  }
}

Mdd Table::build() {
  sort_rows();
  const std::vector<int> branches = branch_columns();
  Reduction reduction(poller_);
  DraftLayer layer;
  for (int column = checked_count(columns_.size()) - 1; column >= 0; --column) {
    draft_layer(column, branches, layer);
    reduction.add_above_and_clear(layer);
    words_.resize(columns_[column].word + 1);
  }
  layer = {};
  return reduction.finish();
}

// Sorts by one word after the other, each time within the runs of rows that are equal so far.
void Table::sort_rows() {
  const std::size_t rows = words_[0].size();
  std::vector<KeyedRow> order(rows);
  std::vector<KeyedRow> scratch(rows);
  std::vector<bool> starts_run(rows);
  for (std::size_t row = 0; row < rows; ++row) order[row].row = row;
  for (std::vector<Word>& words : words_) {
    for (KeyedRow& entry : order) entry.key = words[entry.row];
    for (std::size_t end = 0; end < rows;) {
      const std::size_t first = end++;
      while (end < rows && !starts_run[end]) ++end;
      radix_sort(&order[first], end - first, scratch.data(), poller_);
    }
    for (std::size_t row = 0; row < rows; ++row) {
      words[row] = order[row].key;
      if (row > 0 && words[row] != words[row - 1]) starts_run[row] = true;
    }
  }
}

Value Table::cell(std::size_t row, const Column& column) const {
  const Word code = (words_[column.word][row] >> column.shift) & column.mask;
  return static_cast<Value>(code) + column.offset;
}

// The first column in which each row differs from the one before: there it leaves that row's path
// through the trie. It is -1 for the first row and the arity for a repeated one.
std::vector<int> Table::branch_columns() const {
  const int arity = static_cast<int>(columns_.size());
  std::vector<int> branches(words_[0].size(), -1);
  for (std::size_t row = 1; row < branches.size(); ++row) {
    int i = 0;
    while (i < arity && cell(row, columns_[i]) == cell(row - 1, columns_[i])) ++i;
    branches[row] = i;
    poller_.advance(i + 1);
  }
  return branches;
}

// In a trie, the nth arc of a layer leads to the nth node of the next.
void Table::draft_layer(int column, const std::vector<int>& branches, DraftLayer& layer) const {
  constexpr std::size_t kLookAhead = 16;
  const auto label_at = [&](std::size_t row) {
    const Value value = cell(row, columns_[column]);
    return Range{value, value};
  };
  const std::size_t rows = branches.size();
  const Value arcs =
      std::count_if(branches.begin(), branches.end(), [=](int at) { return at <= column; });
  layer.arcs.reserve(arcs);
  layer.ends.reserve(arcs + 1);
  layer.labels.reserve(std::min(arcs, size_of(domains_[column])));
  for (std::size_t row = 0; row < rows; ++row) {
    poller_.advance();
    if (branches[row] > column) continue;
    if (row + kLookAhead < rows) layer.labels.prefetch(label_at(row + kLookAhead));
    if (row > 0 && branches[row] < column) layer.end_node();
    layer.add_arc(static_cast<int>(layer.arcs.size()), layer.labels.intern(label_at(row)));
  }
  layer.end_node();
}

}  // namespace mddsat
