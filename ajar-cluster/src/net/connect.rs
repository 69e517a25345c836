//! Connects the processes, and hands the connections to timely as watched links.

use super::Health;
use super::link::Link;
use super::meet::{Meeting, failed};
use crate::{Config, Error};
use std::any::Any;
use std::sync::Arc;
use timely::CommunicationConfig;
use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::{AllocatorBuilder, Hooks};

/// Each local worker's end of the network, and a guard that joins the network's threads.
type Network = (Vec<AllocatorBuilder>, Box<dyn Any + Send>);

pub fn connect(config: Config, health: &Arc<Health>) -> Result<Network, Error> {
    let CommunicationConfig::Cluster { threads, process, addresses, report, .. } =
        config.communication
    else {
        return config.communication.try_build().map_err(failed);
    };
    let peers = Meeting::new(&addresses, process, threads)?.hold(config.connect_timeout)?;
    let mut links = Vec::new();
    for (peer, (sockets, address)) in peers.into_iter().zip(&addresses).enumerate() {
        let name = format!("process {peer} at {address}");
        let link = sockets.map(|[data, sentinel]| {
            if report {
                println!("process {process} is connected to {name}");
            }
            health.watch(&name, &data, sentinel)?;
            Ok(Link::new(data, name, health.clone()))
        });
        links.push(link.transpose().map_err(failed::<std::io::Error>)?);
    }
    let hooks = Hooks::default();
    let local = ProcessBuilder::new_typed_vector(threads, hooks.refill.clone(), None);
    let (builders, guard) =
        initialize_networking_from_sockets(local, links, process, threads, hooks)
            .map_err(failed)?;
    Ok((builders.into_iter().map(AllocatorBuilder::Tcp).collect(), Box::new(guard)))
}
