// The diagram of a table of rows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "decision_diagrams/kernel/builders.h"
#include "decision_diagrams/kernel/draft.h"

namespace mddsat {

// Rows come one at a time and are packed into words, with as many bits for a column as its domain
// needs. Sorted, they are a trie, which is handed to the reduction one layer at a time.
class Table {
 public:
  // `cells` is the number of values in all the rows to come.
  Table(Domains domains, std::size_t cells, Poller& poller);

  // A row with a value outside its domain is left out.
  void add_row(const std::vector<Value>& row);

  Mdd build();

 private:
  using Word = std::uint64_t;

  // Earlier columns take the higher bits, so words compare as rows do.
  struct Column {
    std::size_t word;
    unsigned shift;
    Word mask;
    Value offset;
  };

  void sort_rows();
  [[nodiscard]] Value cell(std::size_t row, const Column& column) const;
  [[nodiscard]] std::vector<int> branch_columns() const;
  void draft_layer(int column, const std::vector<int>& branches, DraftLayer& layer) const;

  Domains domains_;
  Poller& poller_;
  std::vector<Column> columns_;
  std::vector<std::vector<Word>> words_;  // by word, then by row
};

}  // namespace mddsat
