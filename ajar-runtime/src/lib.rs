//! Relations, semirings and join kernels for ajar-query.
