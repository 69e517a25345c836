//! Turns a broken connection into an error.
//!
//! Timely panics in its network threads when a socket closes, then in each worker that next
//! steps, and it never notices a machine that falls silent. A [`Link`] keeps failures from it and
//! records them in [`Health`], and has the kernel probe the peer.

use crate::{Error, ErrorKind};
use socket2::{SockRef, TcpKeepalive};
use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;
use timely::communication::allocator::zero_copy::stream::Stream;

/// A machine that acknowledges nothing for this long is dead. Its kernel answers, however busy
/// the workers are.
const SILENCE_SECONDS: u32 = 8;

/// Timely ends a connection with a header of this many zero bytes.
const FAREWELL: usize = 48;

/// Whether this process still has all its peers.
pub struct Health {
    loss: OnceLock<Error>,
    /// The local workers that may still run a query.
    working: AtomicUsize,
    sockets: Mutex<Vec<TcpStream>>,
}

impl Health {
    pub fn new(workers: usize) -> Self {
        Self { loss: OnceLock::new(), working: workers.into(), sockets: Mutex::default() }
    }

    pub fn check(&self) -> Result<(), Error> {
        self.loss.get().cloned().map_or(Ok(()), Err)
    }

    pub fn retire_worker(&self) {
        self.working.fetch_sub(1, SeqCst);
    }

    /// Returns the first loss. Closing all connections passes it on to peers that cannot see it.
    pub fn lose(&self, message: impl std::fmt::Display) -> Error {
        let loss = self.loss.get_or_init(|| Error::new(ErrorKind::WorkerLost, message));
        for socket in self.sockets.lock().unwrap_or_else(PoisonError::into_inner).drain(..) {
            let _ = socket.shutdown(Shutdown::Both);
        }
        loss.clone()
    }
}

/// A connection to another process, which never fails as far as timely can tell.
pub struct Link {
    socket: TcpStream,
    peer: String,
    health: Arc<Health>,
    /// How many of the last bytes read were zero.
    zeros: usize,
}

impl Link {
    pub fn new(socket: TcpStream, peer: String, health: Arc<Health>) -> io::Result<Self> {
        let second = Duration::from_secs(1);
        let probes = TcpKeepalive::new().with_time(second);
        #[cfg(any(target_os = "linux", target_os = "macos", windows))]
        let probes = probes.with_interval(second).with_retries(SILENCE_SECONDS - 1);
        SockRef::from(&socket).set_tcp_keepalive(&probes)?;
        // Probes are not sent while data waits to be acknowledged.
        #[cfg(target_os = "linux")]
        SockRef::from(&socket).set_tcp_user_timeout(Some(second * SILENCE_SECONDS))?;
        health.sockets.lock().unwrap_or_else(PoisonError::into_inner).push(socket.try_clone()?);
        Ok(Self { socket, peer, health, zeros: 0 })
    }

    fn lose(&self, cause: impl std::fmt::Display) {
        self.health.lose(format_args!("lost {}: {cause}", self.peer));
    }
}

impl Read for Link {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.socket.read(buffer) {
            // A live peer hangs up only after every worker has finished.
            Ok(0) if self.zeros >= FAREWELL && self.health.working.load(SeqCst) == 0 => {
                return Ok(0);
            }
            Ok(0) => self.lose("it closed the connection"),
            Ok(count) => {
                let zeros = buffer[..count].iter().rev().take_while(|&&byte| byte == 0).count();
                self.zeros = if zeros == count { self.zeros.saturating_add(zeros) } else { zeros };
                return Ok(count);
            }
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => return self.read(buffer),
            Err(cause) => self.lose(cause),
        }
        // Whatever this returned, timely would panic.
        loop {
            std::thread::park();
        }
    }
}

impl Write for Link {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Err(cause) = self.socket.write_all(bytes) {
            self.lose(cause);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Link {
    fn try_clone(&self) -> io::Result<Self> {
        let (peer, health) = (self.peer.clone(), self.health.clone());
        Ok(Self { socket: self.socket.try_clone()?, peer, health, zeros: 0 })
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.socket.set_nonblocking(nonblocking)
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        // If the peer is gone, the reading side says so.
        let _ = self.socket.shutdown(how);
        Ok(())
    }
}
