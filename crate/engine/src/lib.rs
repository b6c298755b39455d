//! The distribution of a sum of lognormal variables.
