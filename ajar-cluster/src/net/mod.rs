//! Bytes between workers. Timely moves them and tracks progress; this adds bounded waiting.

mod connect;
mod link;
mod post;

pub use connect::connect;
pub use link::Health;
pub use post::{Packet, Post, Slot};
