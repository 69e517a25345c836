//! The one dataflow: packets go to the worker that they name, and each exchange is a timestamp.
//!
//! It carries bytes, so timely is compiled once for all queries, and workers that disagree about
//! a query find that out before they decode each other's rows.

use super::Health;
use crate::Error;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;
use timely::container::CapacityContainerBuilder;
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::{Operator, Probe};
use timely::dataflow::{InputHandle, ProbeHandle};

/// The longest that a waiting worker sleeps before it looks for a lost peer.
const NAP: Duration = Duration::from_millis(50);

/// What a packet's rows are for.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Slot {
    pub step: usize,
    pub grid: usize,
    pub input: usize,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Packet {
    exchange: u64,
    to: usize,
    pub from: usize,
    pub slot: Slot,
    pub rows: usize,
    #[serde(with = "serde_bytes")]
    pub bytes: Vec<u8>,
}

type Packets = CapacityContainerBuilder<Vec<Packet>>;

pub struct Post {
    pub index: usize,
    pub peers: usize,
    timely: timely::worker::Worker,
    input: InputHandle<u64, Packets>,
    probe: ProbeHandle<u64>,
    inbox: Rc<RefCell<Vec<Packet>>>,
    health: Arc<Health>,
}

impl Post {
    pub fn new(mut timely: timely::worker::Worker, health: Arc<Health>) -> Self {
        let (mut input, probe) = (InputHandle::<u64, Packets>::new(), ProbeHandle::new());
        let inbox = Rc::new(RefCell::new(Vec::new()));
        let arrived = inbox.clone();
        timely.dataflow(|scope| {
            let route = Exchange::new(|packet: &Packet| packet.to as u64);
            let delivered =
                input.to_stream(scope).unary::<Packets, _, _, _>(route, "Post", |_, _| {
                    move |packets, _| {
                        packets.for_each(|_, batch| arrived.borrow_mut().append(batch))
                    }
                });
            delivered.probe_with(&probe);
        });
        Self { index: timely.index(), peers: timely.peers(), timely, input, probe, inbox, health }
    }

    pub fn send(&mut self, to: usize, slot: Slot, rows: usize, bytes: Vec<u8>) {
        let exchange = *self.input.time();
        self.input.send(Packet { exchange, to, from: self.index, slot, rows, bytes });
    }

    /// Ends this exchange and waits until all workers have. The packets come by slot and sender,
    /// so that no result depends on timing.
    pub fn receive(&mut self) -> Result<Vec<Packet>, Error> {
        let exchange = *self.input.time();
        self.input.advance_to(exchange + 1);
        while self.probe.less_equal(&exchange) {
            self.health.check()?;
            self.timely.step_or_park(Some(NAP));
        }
        let mut inbox = self.inbox.borrow_mut();
        let mut packets: Vec<_> = inbox.extract_if(.., |it| it.exchange == exchange).collect();
        packets.sort_by_key(|packet| (packet.slot, packet.from));
        Ok(packets)
    }

    /// Tells the others that this worker sends no more, and waits until they say the same.
    pub fn close(self) {
        let Self { mut timely, input, inbox, health, .. } = self;
        health.retire_worker();
        input.close();
        while timely.has_dataflows() && health.check().is_ok() {
            timely.step_or_park(Some(NAP));
            inbox.borrow_mut().clear();
        }
        for dataflow in timely.installed_dataflows() {
            timely.drop_dataflow(dataflow);
        }
    }
}
