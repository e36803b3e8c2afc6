#pragma once
#include <cstdlib>
#define KNOB(name, fallback)                                                       \
  ([] {                                                                            \
    static const double v =                                                        \
        std::getenv("K_" #name) ? std::atof(std::getenv("K_" #name)) : (fallback); \
    return v;                                                                      \
  }())
