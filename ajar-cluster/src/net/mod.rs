//! Parcels between workers. Timely moves them; this connects the processes and notices a loss.

mod connect;
mod health;
mod link;
mod meet;
mod parcel;
mod post;

pub use connect::connect;
pub use health::Health;
pub use parcel::{Contents, Kind};
pub use post::Post;
