//! The query compiler behind ajar-query's macros.
