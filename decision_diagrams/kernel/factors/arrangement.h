// An order of the variables in which the rules over them are short, so that a diagram stays narrow.
#pragma once

#include <vector>

namespace mddsat {

// Returns orders of all variables. Those marked as anchors are arranged first, and each other one
// goes where the narrow scopes that it is in end. The first order is the one whose scopes are
// clearly shortest. Four more follow, with the anchors as they are numbered, as the `rival` has
// them, as the longest word has them, and along the graph of the scopes. Of those, one that is the
// same as the first or far worse is empty. `words` are the scopes of long diagrams, as those read
// them.
std::vector<std::vector<int>> arrange(const std::vector<bool>& is_anchor,
                                      const std::vector<std::vector<int>>& scopes,
                                      const std::vector<std::vector<int>>& words,
                                      const std::vector<int>& rival);

}  // namespace mddsat
