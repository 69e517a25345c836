//! Opens two connections between each pair of processes, before a deadline.
//!
//! Each process calls those with lower numbers, and the two swap greetings. Nothing blocks on a
//! connection that has not greeted, and no thread is started. So a stranger cannot hold the start
//! up, and the port is free again as soon as the meeting ends.

use crate::{Error, ErrorKind};
use std::fmt::Display;
use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

/// A greeting is this much padded text, then the process's number and which connection this is.
const TEXT: usize = 96;
const GREETING: usize = TEXT + size_of::<u64>() + 1;
const NAME: &str = "ajar-cluster ";

const NAP: Duration = Duration::from_millis(2);
const BETWEEN_CALLS: Duration = Duration::from_millis(50);
const LONGEST_CALL: Duration = Duration::from_secs(2);

/// Past this many silent strangers, the oldest is hung up on.
const MOST_STRANGERS: usize = 64;

/// A process, and which of the two connections to it.
type Line = (usize, usize);

pub fn failed<C: Display>(cause: C) -> Error {
    Error::new(ErrorKind::Startup, format_args!("the cluster could not start: {cause}"))
}

/// A connection whose other end has not finished its greeting.
struct Caller {
    socket: TcpStream,
    heard: Vec<u8>,
    /// What this process called, unless it was called.
    called: Option<Line>,
}

impl Caller {
    fn new(socket: TcpStream, called: Option<Line>) -> io::Result<Self> {
        socket.set_nonblocking(true)?;
        socket.set_nodelay(true)?;
        Ok(Self { socket, heard: Vec::new(), called })
    }

    /// Whether the greeting is complete. An error means that it never will be.
    fn listen(&mut self) -> io::Result<bool> {
        let missing = GREETING - self.heard.len();
        match (&self.socket).take(missing as u64).read_to_end(&mut self.heard) {
            Ok(_) if self.heard.len() == GREETING => Ok(true),
            Ok(_) => Err(io::ErrorKind::UnexpectedEof.into()),
            Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => Ok(false),
            Err(cause) => Err(cause),
        }
    }
}

pub struct Meeting<'a> {
    addresses: &'a [String],
    process: usize,
    /// What all processes must have in common. Timely would misroute between any that differ.
    settings: String,
    listeners: Vec<TcpListener>,
    callers: Vec<Caller>,
    sockets: Vec<[Option<TcpStream>; 2]>,
}

impl<'a> Meeting<'a> {
    pub fn new(addresses: &'a [String], process: usize, threads: usize) -> Result<Self, Error> {
        let listen = |own: &str| {
            let listener = TcpListener::bind(own)
                .and_then(|listener| listener.set_nonblocking(true).map(|()| listener));
            listener.map_err(|cause| failed(format_args!("cannot listen on {own}: {cause}")))
        };
        let (version, count) = (env!("CARGO_PKG_VERSION"), addresses.len());
        Ok(Self {
            addresses,
            process,
            settings: format!("{NAME}{version} with -n {count} -w {threads}"),
            listeners: addresses[process]
                .split_whitespace()
                .map(listen)
                .collect::<Result<_, _>>()?,
            callers: Vec::new(),
            sockets: addresses.iter().map(|_| [None, None]).collect(),
        })
    }

    /// The connections to each process but this one. They do not block.
    pub fn hold(mut self, timeout: Duration) -> Result<Vec<Option<[TcpStream; 2]>>, Error> {
        let (start, mut next_call) = (Instant::now(), Duration::ZERO);
        while self.missing().next().is_some() {
            let Some(left) = timeout.checked_sub(start.elapsed()) else {
                let mut absent: Vec<_> = self.missing().map(|it| &*self.addresses[it.0]).collect();
                absent.dedup();
                let (all, absent) = (self.addresses.join(", "), absent.join(", "));
                return Err(failed(format_args!(
                    "not all of {all} connected within {timeout:?}; missing: {absent}"
                )));
            };
            if start.elapsed() >= next_call {
                self.call(left.min(LONGEST_CALL));
                next_call = start.elapsed() + BETWEEN_CALLS;
            }
            std::thread::sleep(NAP);
            self.accept();
            self.hear_greetings()?;
            // A peer that gave up may try again.
            for socket in self.sockets.iter_mut().flatten() {
                socket.take_if(|socket| has_hung_up(socket));
            }
        }
        Ok(self.sockets.into_iter().map(|[first, second]| Some([first?, second?])).collect())
    }

    fn missing(&self) -> impl Iterator<Item = Line> {
        let peers = (0..self.sockets.len()).filter(|&peer| peer != self.process);
        let lines = peers.flat_map(|peer| [(peer, 0), (peer, 1)]);
        lines.filter(|&(peer, which)| self.sockets[peer][which].is_none())
    }

    fn greet(&self, mut socket: &TcpStream, which: usize) -> io::Result<()> {
        let text = format!("{:TEXT$.TEXT$}", self.settings);
        let number = (self.process as u64).to_le_bytes();
        socket.write_all(&[text.as_bytes(), &number, &[which as u8]].concat())
    }

    /// Calls the earlier processes, up to the first that does not pick up.
    fn call(&mut self, patience: Duration) {
        let is_due = |&line: &Line| {
            line.0 < self.process && self.callers.iter().all(|it| it.called != Some(line))
        };
        let dial = |line: Line| {
            let names = self.addresses[line.0].split_whitespace();
            let socket = (names.flat_map(str::to_socket_addrs).flatten())
                .find_map(|address| TcpStream::connect_timeout(&address, patience).ok())?;
            self.greet(&socket, line.1).and_then(|()| Caller::new(socket, Some(line))).ok()
        };
        let answered: Vec<_> = self.missing().filter(is_due).map_while(dial).collect();
        self.callers.extend(answered);
    }

    fn accept(&mut self) {
        for listener in &self.listeners {
            let sockets = listener.incoming().take(MOST_STRANGERS).map_while(Result::ok);
            self.callers.extend(sockets.flat_map(|socket| Caller::new(socket, None)));
        }
    }

    fn hear_greetings(&mut self) -> Result<(), Error> {
        for mut caller in std::mem::take(&mut self.callers) {
            match caller.listen() {
                Ok(true) if caller.heard.starts_with(NAME.as_bytes()) => self.admit(caller)?,
                Ok(false) => self.callers.push(caller),
                Ok(true) | Err(_) => {}
            }
        }
        let excess = self.callers.len().saturating_sub(MOST_STRANGERS + 2 * self.sockets.len());
        self.callers.drain(..excess);
        Ok(())
    }

    fn admit(&mut self, Caller { socket, heard, called }: Caller) -> Result<(), Error> {
        let (settings, number) = heard.split_at(TEXT);
        let Some((number, &[which @ 0..2])) = number.split_first_chunk() else { return Ok(()) };
        let (peer, which) = (u64::from_le_bytes(*number), usize::from(which));
        if called.is_none() && self.greet(&socket, which).is_err() {
            return Ok(());
        }
        let (settings, own) = (String::from_utf8_lossy(settings), &self.settings);
        if settings.trim_end() != own {
            let message =
                format!("process {peer} runs {:?}, and this one {own:?}", settings.trim_end());
            return Err(Error::new(ErrorKind::Mismatch, message));
        }
        let later = self.process + 1..self.sockets.len();
        if let Ok(peer) = usize::try_from(peer)
            && called.map_or(later.contains(&peer), |line| line == (peer, which))
        {
            self.sockets[peer][which] = Some(socket);
        }
        Ok(())
    }
}

fn has_hung_up(socket: &TcpStream) -> bool {
    match socket.peek(&mut [0]) {
        Ok(count) => count == 0,
        Err(cause) => cause.kind() != io::ErrorKind::WouldBlock,
    }
}
