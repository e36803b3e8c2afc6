// The engine as another package's kernel sees it, to run a search of its own over the propagators.
// Every call is virtual, so that kernel links none of the engine's code.
#pragma once

#include <vector>

#include "decision_diagrams/kernel/value_set.h"

namespace mddsat {

// Variables are numbered by their place in the list that the explorer was made for. Nothing is
// learnt, so the domains depend on the narrowings in force and on nothing else.
class Explorer {
 public:
  Explorer() = default;
  Explorer(const Explorer&) = delete;
  Explorer& operator=(const Explorer&) = delete;
  virtual ~Explorer() = default;

  [[nodiscard]] virtual int variables() const = 0;
  // Propagates at the root. Returns false on a conflict.
  virtual bool start() = 0;
  // Confines a variable and propagates. Sets `affected` to the variables that may have changed, or
  // after a conflict, on which it returns false, to those that took part. It may hold repeats.
  virtual bool narrow(int variable, Range range, std::vector<int>& affected) = 0;
  [[nodiscard]] virtual int level() const = 0;
  virtual void backtrack(int level) = 0;
  virtual void read(int variable, ValueSet& domain) const = 0;
};

}  // namespace mddsat
