//! Arrays as atoms and as places, and small relations that are arrays, against brute force.

mod beside;
mod faults;
mod memory;
mod oracle;
mod products;
mod shifted;
