// A deterministic measure of the time that the engine has taken.
//
// Each inner loop counts what it reads, at a price per item. The prices are nanoseconds of a
// typical machine, fitted over many models. They need only be roughly right: they share the time
// between search methods, and never decide an answer.
#pragma once

#include <cstdint>

namespace mddsat {

using Work = std::int64_t;

namespace price {

constexpr Work kMicrosecond = 1000;

constexpr Work kStep = 6;          // a term, edge or task that a propagator or a branching reads
constexpr Work kWatch = 20;        // a clause in a watch list, or a propagator that is woken
constexpr Work kAssignment = 120;  // a literal on the trail, from its assignment to its undoing
constexpr Work kRun = 70;          // a call of a propagator
constexpr Work kExplanation = 60;  // a request for an explanation
constexpr Work kResolution = 20;   // a literal that conflict analysis reads
constexpr Work kDecision = 400;

}  // namespace price
}  // namespace mddsat
