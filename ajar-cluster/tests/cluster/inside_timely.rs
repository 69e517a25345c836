//! Queries beside the caller's own dataflows.

use ajar::Relation;
use ajar_cluster::timely::dataflow::InputHandle;
use ajar_cluster::timely::dataflow::operators::{Exchange, Inspect, Probe, ToStream};
use ajar_cluster::{Config, Worker, cluster, execute, timely};
use std::cell::RefCell;
use std::rc::Rc;

/// In each epoch, a dataflow deals out some numbers, and a query adds up all that have been dealt.
fn running_totals(worker: &mut Worker) -> Vec<u64> {
    let (mut input, dealt) = (InputHandle::new(), Rc::new(RefCell::new(Relation::new())));
    let sink = dealt.clone();
    let probe = worker.timely().dataflow::<u64, _, _>(|scope| {
        let numbers = input.to_stream(scope).container::<Vec<u64>>().exchange(|n| n / 2);
        numbers.inspect(move |&n| sink.borrow_mut().extend([((n,), n)])).probe().0
    });
    let epoch = |epoch: u64| {
        input.send(10 * epoch + worker.index() as u64);
        input.advance_to(epoch + 1);
        worker.timely().step_while(|| probe.less_equal(&epoch));
        let share = dealt.borrow().clone();
        cluster!(worker, sum A : share(A))
    };
    (0..3).map(epoch).collect()
}

#[test]
fn in_a_worker_that_the_caller_started() {
    let work = |timely: &mut timely::worker::Worker| running_totals(&mut Worker::attach(timely));
    for totals in timely::execute(timely::Config::process(3), work).unwrap().join() {
        assert_eq!(totals.unwrap(), [3, 36, 99]);
    }
}

#[test]
fn in_a_worker_that_execute_started() {
    assert_eq!(execute(Config::threads(3), running_totals).unwrap(), [[3, 36, 99]; 3]);
}

#[test]
fn a_panic_in_an_operator_ends_all_workers() {
    let work = |worker: &mut Worker| {
        worker.timely().dataflow::<u64, _, _>(|scope| {
            let numbers = (0..2_u64).to_stream(scope).container::<Vec<_>>().exchange(|&n| n);
            numbers.inspect(|&n| assert_eq!(n, 0));
        });
        (0..).find_map(|_| worker.gather(&Relation::<(), u8>::new()).err())
    };
    let error = execute(Config::threads(2), work).unwrap_err();
    assert_eq!(error.to_string(), "worker 1 panicked");
}
