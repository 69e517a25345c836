//! The one dataflow. In each **exchange**, which is a timestamp, every worker sends every worker one
//! parcel and waits for one from each.
//!
//! That is the back-pressure: no worker gets more than one exchange ahead of another, so at most two
//! parcels are ever on their way between a pair of them.

use super::Health;
use super::parcel::{Contents, Kind, Parcel};
use crate::{Error, ErrorKind};
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;
use timely::communication::Push;
use timely::container::NoopBuilder;
use timely::dataflow::InputHandle;
use timely::dataflow::channels::pact::DistributorPact;
use timely::dataflow::channels::pushers::exchange::Distributor;
use timely::dataflow::channels::{Message, Stamp};
use timely::dataflow::operators::Operator;

/// The longest that a waiting worker sleeps before it looks for a lost peer.
const NAP: Duration = Duration::from_millis(50);

#[derive(Default)]
struct Inbox {
    parcels: Vec<Parcel>,
    /// No more parcels can come for the exchanges before this.
    frontier: u64,
}

/// Sends each parcel to the worker that it names.
struct ToAddressee;

impl Distributor<Parcel> for ToAddressee {
    fn partition<T: Clone, P: Push<Message<T, Parcel>>>(
        &mut self,
        parcel: &mut Parcel,
        stamp: &Stamp<T>,
        workers: &mut [P],
    ) {
        let addressee = &mut workers[parcel.to];
        Message::push_at(parcel, stamp.clone(), addressee);
    }

    fn flush<T: Clone, P: Push<Message<T, Parcel>>>(&mut self, _: &Stamp<T>, _: &mut [P]) {}
}

/// Dropping it tells the others that this worker has left.
pub struct Post {
    pub timely: timely::worker::Worker,
    input: InputHandle<u64, NoopBuilder<Parcel>>,
    inbox: Rc<RefCell<Inbox>>,
    health: Arc<Health>,
}

impl Post {
    pub fn new(timely: &mut timely::worker::Worker, health: Arc<Health>) -> Self {
        let mut input = InputHandle::<u64, NoopBuilder<Parcel>>::new_with_builder();
        let inbox = Rc::new(RefCell::new(Inbox::default()));
        let address = Rc::downgrade(&inbox);
        timely.dataflow_named("ajar", |scope| {
            let route = DistributorPact(|_| ToAddressee);
            input.to_stream(scope).sink(route, "Inbox", move |(parcels, frontier)| {
                let inbox = address.upgrade().unwrap_or_default();
                let mut inbox = inbox.borrow_mut();
                parcels.for_each(|_, parcel| inbox.parcels.push(std::mem::take(parcel)));
                inbox.frontier = frontier.frontier().first().copied().unwrap_or(u64::MAX);
            });
        });
        Self { timely: timely.clone(), input, inbox, health }
    }

    /// Takes what is for each worker, and gives what is from each. The caller's other dataflows run
    /// while it waits.
    pub fn exchange(&mut self, outgoing: Vec<Contents>) -> Result<Vec<Contents>, Error> {
        self.health.check()?;
        let (exchange, from, peers) = (*self.input.time(), self.timely.index(), outgoing.len());
        for (to, contents) in outgoing.into_iter().enumerate() {
            self.input.send_batch(&mut Parcel { exchange, from, to, contents });
        }
        self.input.advance_to(exchange + 1);
        let is_sound = |parcel: &Parcel| {
            parcel.contents.kind != Kind::Malformed
                && parcel.from < peers
                && (exchange..exchange + 2).contains(&parcel.exchange)
        };
        let mut incoming = vec![None; peers];
        loop {
            self.timely.step_or_park(Some(NAP));
            let Inbox { parcels, frontier } = &mut *self.inbox.borrow_mut();
            if !parcels.iter().all(is_sound) {
                return Err(self.health.lose("another process sent a malformed message"));
            }
            for parcel in parcels.extract_if(.., |parcel| parcel.exchange == exchange) {
                incoming[parcel.from] = Some(parcel.contents);
            }
            match incoming.iter().position(Option::is_none) {
                None => return Ok(incoming.into_iter().flatten().collect()),
                Some(peer) if *frontier > exchange => {
                    let message = format!("worker {peer} returned or panicked before the others");
                    return Err(Error::new(ErrorKind::WorkerLost, message).shared());
                }
                Some(_) => self.health.check()?,
            }
        }
    }

    /// Runs all dataflows until they end or a peer is lost.
    pub fn finish(timely: &mut timely::worker::Worker, health: &Health) {
        while timely.has_dataflows() && health.check().is_ok() {
            timely.step_or_park(Some(NAP));
        }
        for dataflow in timely.installed_dataflows() {
            timely.drop_dataflow(dataflow);
        }
    }
}
