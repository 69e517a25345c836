//! A connection to another process that never fails, as far as timely can tell.
//!
//! Timely panics in its network threads when a socket closes, and then in each worker that next
//! steps. A [`Link`] records the failure in [`Health`] instead. To tell a peer that has finished
//! from one that died, it wraps timely's bytes in frames of its own, and ends with an empty frame.

use super::Health;
use std::fmt::Display;
use std::io::{self, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::Arc;
use timely::communication::allocator::zero_copy::stream::Stream;

/// A frame is its length, and then so many bytes.
type Length = u16;

pub struct Link {
    socket: BufReader<TcpStream>,
    peer: String,
    health: Arc<Health>,
    /// What is left to read of the current frame, or `None` after the last.
    unread: Option<usize>,
}

impl Link {
    pub fn new(socket: TcpStream, peer: String, health: Arc<Health>) -> Self {
        Self { socket: BufReader::new(socket), peer, health, unread: Some(0) }
    }

    fn lose(&self, cause: impl Display) {
        self.health.lose(format_args!("lost {}: {cause}", self.peer));
    }

    fn read_frames(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread == Some(0) {
            let mut length = [0; size_of::<Length>()];
            self.socket.read_exact(&mut length)?;
            self.unread = Some(Length::from_le_bytes(length).into()).filter(|&length| length > 0);
        }
        let Some(unread) = self.unread else { return Ok(0) };
        let count = unread.min(buffer.len());
        self.socket.read_exact(&mut buffer[..count])?;
        self.unread = Some(unread - count);
        Ok(count)
    }

    /// Writes as much of `bytes` as one frame holds, and returns how much that is.
    fn write_frame(&self, bytes: &[u8]) -> usize {
        let length = Length::try_from(bytes.len()).unwrap_or(Length::MAX);
        let frame = [&length.to_le_bytes(), &bytes[..length.into()]].concat();
        if let Err(cause) = self.socket.get_ref().write_all(&frame) {
            self.lose(cause);
        }
        length.into()
    }
}

impl Read for Link {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.read_frames(buffer) {
            Ok(count) => return Ok(count),
            Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => {
                self.lose("it closed the connection");
            }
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
        Ok(if bytes.is_empty() { 0 } else { self.write_frame(bytes) })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Link {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(Self::new(self.socket.get_ref().try_clone()?, self.peer.clone(), self.health.clone()))
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.socket.get_ref().set_nonblocking(nonblocking)
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        if how != Shutdown::Read {
            self.write_frame(&[]);
        }
        // If the peer is gone, the reading side says so.
        let _ = self.socket.get_ref().shutdown(how);
        Ok(())
    }
}
