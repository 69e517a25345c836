//! Closures against Floyd–Warshall on seeded graphs, and the growth of their work.

mod fixpoints;
#[cfg(debug_assertions)]
mod growth;
mod oracle;
mod paths;
mod routes;
