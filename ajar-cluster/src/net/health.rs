//! Whether this process still has all its peers.
//!
//! The kernel probes a connection only while no data waits on it, and a limit on how long data may
//! wait would also give up a peer that is merely suspended. So each peer has a **sentinel**: a
//! second connection that never carries data. The peer's kernel answers its probes whatever the
//! process does, and only a silent machine fails them.

use crate::{Error, ErrorKind};
use socket2::{SockRef, TcpKeepalive};
use std::fmt::Display;
use std::io;
use std::net::{Shutdown, TcpStream};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

#[derive(Default)]
pub struct Health {
    loss: OnceLock<Error>,
    links: Mutex<Vec<TcpStream>>,
    /// With the names of their peers. They do not block.
    sentinels: Mutex<Vec<(String, TcpStream)>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Health {
    pub fn watch(&self, peer: &str, link: &TcpStream, sentinel: TcpStream) -> io::Result<()> {
        // A second of rest and seven probes: a machine that is silent for 8 seconds is dead.
        let probes = TcpKeepalive::new().with_time(Duration::from_secs(1));
        #[cfg(any(target_os = "linux", target_os = "macos", windows))]
        let probes = probes.with_interval(Duration::from_secs(1)).with_retries(7);
        SockRef::from(&sentinel).set_tcp_keepalive(&probes)?;
        // For the last bytes, which may still be on their way when the sentinel is closed.
        SockRef::from(link).set_tcp_keepalive(&probes)?;
        locked(&self.links).push(link.try_clone()?);
        locked(&self.sentinels).push((peer.to_owned(), sentinel));
        Ok(())
    }

    pub fn check(&self) -> Result<(), Error> {
        self.loss.get().cloned().map_or(Ok(()), Err)
    }

    /// Records a loss if a sentinel has failed. One that was closed says nothing, as its peer may
    /// have finished; the link tells.
    pub fn ask_sentinels(&self) {
        use io::ErrorKind::{BrokenPipe, ConnectionReset, Interrupted, WouldBlock};
        locked(&self.sentinels).retain(|(peer, sentinel)| {
            let Err(cause) = sentinel.peek(&mut [0]) else { return false };
            let is_open = matches!(cause.kind(), WouldBlock | Interrupted);
            if !is_open && !matches!(cause.kind(), BrokenPipe | ConnectionReset) {
                self.lose(format_args!("lost {peer}: {cause}"));
            }
            is_open
        });
    }

    /// Returns the first loss. Closing all links passes it on to peers that cannot see it.
    pub fn lose(&self, message: impl Display) -> Error {
        let loss = self.loss.get_or_init(|| Error::new(ErrorKind::WorkerLost, message).shared());
        for socket in locked(&self.links).drain(..) {
            let _ = socket.shutdown(Shutdown::Both);
        }
        loss.clone()
    }
}
