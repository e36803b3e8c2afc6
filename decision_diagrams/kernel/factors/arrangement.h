// An order of the variables in which the rules over them are short, so that a diagram stays narrow.
#pragma once

#include <vector>

namespace mddsat {

// Returns the variables in order. Those marked as anchors are arranged first: as they are numbered,
// as the `rival` or the longest word has them, or along the graph of the scopes, whichever is
// clearly best. Each other variable goes where the narrow scopes that it is in end. `words` are the
// scopes of long diagrams, in the order in which those read them.
std::vector<int> arrange(const std::vector<bool>& is_anchor,
                         const std::vector<std::vector<int>>& scopes,
                         const std::vector<std::vector<int>>& words, const std::vector<int>& rival);

}  // namespace mddsat
