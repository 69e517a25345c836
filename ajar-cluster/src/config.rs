//! Where the workers are.

use crate::{Error, ErrorKind};
use std::time::Duration;
use timely::CommunicationConfig;

/// The processes of a cluster, and this one's place among them.
#[derive(Clone, Debug)]
pub struct Config {
    pub(crate) communication: CommunicationConfig,
    pub(crate) connect_timeout: Duration,
}

impl Config {
    fn new(communication: CommunicationConfig) -> Self {
        Self { communication, connect_timeout: Duration::from_secs(60) }
    }

    /// One process with this many workers. It opens no socket.
    pub fn threads(threads: usize) -> Self {
        Self::new(CommunicationConfig::Process(threads))
    }

    /// Process number `process` of those at `addresses` (`host:port`), each with `threads` workers.
    pub fn processes(addresses: Vec<String>, process: usize, threads: usize) -> Self {
        let (report, zerocopy) = (false, false);
        Self::new(CommunicationConfig::Cluster { threads, process, addresses, report, zerocopy })
    }

    /// Reads timely's flags, and returns the other arguments too. Leave out the program's name.
    ///
    /// | Flag | Meaning | Default |
    /// |---|---|---|
    /// | `-n` | The number of processes | 1 |
    /// | `-p` | This process, from 0 | 0 |
    /// | `-w` | The workers in each process | 1 |
    /// | `-h` | A file with a `host:port` line for each process | `localhost:2101` and up |
    ///
    /// # Errors
    /// A flag is unknown or malformed, or the host file cannot be read.
    pub fn from_args(
        arguments: impl IntoIterator<Item = String>,
    ) -> Result<(Self, Vec<String>), Error> {
        match CommunicationConfig::from_args(arguments.into_iter()) {
            Ok((communication, rest)) => Ok((Self::new(communication), rest)),
            Err(cause) => Err(Error::new(
                ErrorKind::Startup,
                format_args!("cannot use the flags -n COUNT, -p INDEX, -w COUNT, -h FILE: {cause}"),
            )),
        }
    }

    /// How long to wait for the other processes to start. The default is a minute.
    #[must_use]
    pub fn connect_timeout(self, connect_timeout: Duration) -> Self {
        Self { connect_timeout, ..self }
    }

    /// The workers in this process, if the settings make sense.
    pub(crate) fn local_workers(&self) -> Result<usize, Error> {
        let refuse = |message: String| Err(Error::new(ErrorKind::Startup, message));
        match &self.communication {
            CommunicationConfig::Cluster { process, addresses, .. }
                if *process >= addresses.len() =>
            {
                let count = addresses.len();
                refuse(format!("there is no process {process} among {count}: they count from 0"))
            }
            CommunicationConfig::Thread => Ok(1),
            CommunicationConfig::Process(threads)
            | CommunicationConfig::ProcessBinary(threads)
            | CommunicationConfig::Cluster { threads, .. } => match threads {
                0 => refuse("a process needs at least one worker".into()),
                _ => Ok(*threads),
            },
        }
    }
}
