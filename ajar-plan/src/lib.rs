//! Plans aggregate-join queries over generalized hypertree decompositions.
