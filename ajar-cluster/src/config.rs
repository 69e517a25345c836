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
    /// A flag is unknown or malformed, `-p` or `-h` comes without `-n`, or the host file cannot be
    /// read.
    pub fn from_args(
        arguments: impl IntoIterator<Item = String>,
    ) -> Result<(Self, Vec<String>), Error> {
        let mut flags = getopts::Options::new();
        CommunicationConfig::install_options(&mut flags);
        let given = flags.parse(arguments).map_err(bad_flags)?;
        let number = |flag, usual: usize| given.opt_get_default(flag, usual).map_err(bad_flags);
        // Timely ignores what makes no sense for one process, and would run this one alone.
        if let Some(flag) = ["p", "h"].into_iter().find(|flag| given.opt_present(flag))
            && !given.opt_present("n")
        {
            return Err(bad_flags(format_args!("-{flag} needs -n, the number of processes")));
        }
        check_counts(number("n", 1)?, number("p", 0)?, number("w", 1)?)?;
        let communication = CommunicationConfig::from_matches(&given).map_err(bad_flags)?;
        Ok((Self::new(communication), given.free))
    }

    /// How long to wait for the other processes to start. The default is a minute.
    #[must_use]
    pub fn connect_timeout(self, connect_timeout: Duration) -> Self {
        Self { connect_timeout, ..self }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        match &self.communication {
            CommunicationConfig::Cluster { addresses, process, threads, .. } => {
                check_counts(addresses.len(), *process, *threads)
            }
            CommunicationConfig::Process(threads) | CommunicationConfig::ProcessBinary(threads) => {
                check_counts(1, 0, *threads)
            }
            CommunicationConfig::Thread => Ok(()),
        }
    }
}

fn bad_flags(cause: impl std::fmt::Display) -> Error {
    let message = format!("cannot use the flags -n COUNT, -p INDEX, -w COUNT, -h FILE: {cause}");
    Error::new(ErrorKind::Startup, message)
}

fn check_counts(processes: usize, process: usize, threads: usize) -> Result<(), Error> {
    let message = match (processes, threads) {
        (0, _) => "a cluster needs at least one process".into(),
        _ if process >= processes => {
            format!("there is no process {process} among {processes}: they count from 0")
        }
        (_, 0) => "a process needs at least one worker".into(),
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::Startup, message))
}
