//! Opens timely's connections with a deadline, and hands them back to it as watched links.

use super::link::{Health, Link};
use crate::{Config, Error, ErrorKind};
use std::any::Any;
use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use timely::CommunicationConfig;
use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::networking::create_sockets;
use timely::communication::{AllocatorBuilder, Hooks};

/// Each local worker's end of the network, and a guard that joins the network's threads.
type Network = (Vec<AllocatorBuilder>, Box<dyn Any + Send>);

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Startup, format_args!("the cluster could not start: {cause}"))
}

pub fn connect(config: Config, health: &Arc<Health>) -> Result<Network, Error> {
    let CommunicationConfig::Cluster { threads, process, addresses, report, .. } =
        config.communication
    else {
        return config.communication.try_build().map_err(failed);
    };
    let sockets = open(&addresses, process, report, config.connect_timeout)?;
    let greeting = format!(
        "ajar-cluster {} with -n {} -w {threads}",
        env!("CARGO_PKG_VERSION"),
        addresses.len()
    );
    let mut links = Vec::new();
    for (peer, (socket, address)) in sockets.into_iter().zip(&addresses).enumerate() {
        let name = format!("process {peer} at {address}");
        let link = socket.map(|mut socket| {
            let broken = |cause| failed(format_args!("{name} does not answer: {cause}"));
            let answer = greet(&mut socket, &greeting, config.connect_timeout).map_err(broken)?;
            if answer != greeting {
                let message = format!("{name} runs {answer:?}, and this one {greeting:?}");
                return Err(Error::new(ErrorKind::Mismatch, message));
            }
            Link::new(socket, name.clone(), health.clone()).map_err(broken)
        });
        links.push(link.transpose()?);
    }
    let hooks = Hooks::default();
    let local = ProcessBuilder::new_typed_vector(threads, hooks.refill.clone(), None);
    let (builders, guard) =
        initialize_networking_from_sockets(local, links, process, threads, hooks)
            .map_err(failed)?;
    Ok((builders.into_iter().map(AllocatorBuilder::Tcp).collect(), Box::new(guard)))
}

/// Timely waits for its peers without end, so it does that on a thread that can be left behind.
fn open(
    addresses: &[String],
    process: usize,
    report: bool,
    timeout: Duration,
) -> Result<Vec<Option<TcpStream>>, Error> {
    let (sender, receiver) = channel();
    let (own, owned) = (&addresses[process], addresses.to_vec());
    std::thread::spawn(move || sender.send(create_sockets(owned, process, report)));
    match receiver.recv_timeout(timeout) {
        Ok(sockets) => {
            sockets.map_err(|cause| failed(format_args!("cannot listen on {own}: {cause}")))
        }
        Err(RecvTimeoutError::Timeout) => Err(failed(format_args!(
            "not all of {} connected within {timeout:?}",
            addresses.join(", ")
        ))),
        Err(RecvTimeoutError::Disconnected) => {
            Err(failed(format_args!("what connected to {own} is no process of this cluster")))
        }
    }
}

/// Swaps greetings. Timely itself would misroute between processes that count workers differently.
fn greet(socket: &mut TcpStream, greeting: &str, timeout: Duration) -> io::Result<String> {
    const LENGTH: usize = 96;
    socket.set_nonblocking(false)?;
    socket.write_all(format!("{greeting:LENGTH$}").as_bytes())?;
    let mut answer = [0; LENGTH];
    socket.set_read_timeout(Some(timeout))?;
    socket.read_exact(&mut answer)?;
    socket.set_read_timeout(None)?;
    Ok(String::from_utf8_lossy(&answer).trim_end().into())
}
