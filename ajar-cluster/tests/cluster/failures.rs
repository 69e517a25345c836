//! What goes wrong on one worker is the same error on all.

use ajar::ErrorKind::{DuplicateKey, EmptyDomain, Negative, NotANumber, Overflow};
use ajar::{Relation, Set};
use ajar_cluster::ErrorKind::{Data, Encoding, Mismatch, Startup, WorkerLost};
use ajar_cluster::{Config, Error, ErrorKind, Worker, execute, try_cluster};
use serde::{Deserialize, Serialize, Serializer};

fn total(worker: &mut Worker, value: u8) -> Result<u8, Error> {
    let r = Relation::from([((worker.index(),), value)]);
    try_cluster!(worker, sum A : r(A))
}

/// Asserts that three workers get one error, and can run a query after it.
#[track_caller]
fn fails(kind: ErrorKind, words: &str, query: fn(&mut Worker) -> Option<Error>) {
    let outcomes = execute(Config::threads(3), move |worker| (query(worker), total(worker, 1)));
    let outcomes = outcomes.unwrap();
    let error = outcomes[0].0.clone().expect("the query should fail");
    assert_eq!(outcomes, vec![(Some(error.clone()), Ok(3)); 3]);
    assert_eq!(error.kind(), kind);
    assert!(error.to_string().contains(words), "{error}");
}

#[test]
fn overflow() {
    fails(Data(Overflow), "integer overflow", |worker| total(worker, 100).err());
    fails(Data(Overflow), "the bag {A} over `r`", |worker| {
        let r = Relation::from([((worker.index(),), if worker.index() == 2 { 16_u8 } else { 1 })]);
        try_cluster!(worker, r(A), r(A)).err()
    });
}

#[test]
fn a_product_overflows_only_where_it_is_present() {
    fn product(worker: &mut Worker, size: usize) -> Result<u8, Error> {
        let r = Relation::from([((worker.index(),), 100_u8)]);
        try_cluster!(worker, prod P in 0..size : r(P))
    }
    assert_eq!(
        execute(Config::threads(3), |worker| product(worker, 4)).unwrap(),
        [Ok(0), Ok(0), Ok(0)]
    );
    fails(Data(Overflow), "the bag {P}", |worker| product(worker, 3).err());
    fails(Data(EmptyDomain), "`prod P`", |worker| product(worker, 0).err());
}

#[test]
fn values_that_max_cannot_take() {
    fn best(worker: &mut Worker, values: [f64; 3], weight: f64) -> Option<Error> {
        let r = Relation::from([((0,), values[worker.index()])]);
        try_cluster!(worker, argmax A : r(A), weight f64::from(A + 1) * weight).err()
    }
    fails(Data(Negative), "relation `r`", |worker| best(worker, [1.0, -3.0, 1.0], 1.0));
    fails(Data(NotANumber), "relation `r`", |worker| best(worker, [1.0, 1.0, f64::NAN], 1.0));
    fails(Data(Negative), "weight", |worker| best(worker, [1.0; 3], -1.0));
}

#[test]
fn a_key_that_cannot_be_sent() {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
    struct Secret;

    impl Serialize for Secret {
        fn serialize<S: Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
            Err(serde::ser::Error::custom("it is secret"))
        }
    }

    fails(Encoding, "(Secret,) cannot be serialized: it is secret", |worker| {
        let part = Relation::from_iter((worker.index() == 1).then_some(((Secret,), 1_u8)));
        worker.gather(&part).err()
    });
}

#[test]
fn a_key_that_does_not_read_back() {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
    struct Part {
        #[serde(skip)]
        plant: u32,
        #[serde(default, skip_serializing_if = "String::is_empty")]
        variant: String,
    }

    fn count(worker: &mut Worker, plant: u32, variant: &str) -> Option<Error> {
        let own = (worker.index() == 2).then(|| (Part { plant, variant: variant.into() },));
        let parts = Set::from_iter(own);
        try_cluster!(worker, #[over(u8)] sum A : parts(A)).err()
    }
    fails(Encoding, "reads back as (Part { plant: 0", |worker| count(worker, 1, "long"));
    fails(Encoding, "cannot be read back", |worker| count(worker, 0, ""));
}

#[test]
fn annotations_that_cannot_be_added() {
    fails(Data(DuplicateKey), "two workers hold the key (7,)", |worker| {
        let names = Relation::from_distinct([((7,), 'x')]).unwrap();
        try_cluster!(worker, #[over(u8)] names(A) as name, if name == 'x').err()
    });
}

#[test]
fn workers_that_differ_refuse_to_join() {
    fn degree<T: ajar_cluster::Key>(worker: &mut Worker, from: T) -> Option<Error> {
        let e: Set<(T, T)> = Set::new();
        try_cluster!(worker, #[over(u8)] sum B : e(from, B)).err()
    }
    fails(Mismatch, "worker 1 runs `sum A", |worker| match worker.index() {
        1 => total(worker, 1).err(),
        _ => degree(worker, 0_u32),
    });
    fails(Mismatch, "workers 0 and 2", |worker| degree(worker, worker.index() as u32 / 2));
    fails(Mismatch, "different types", |worker| match worker.index() {
        1 => degree(worker, 0_i32),
        _ => degree(worker, 0_u32),
    });
    fails(Mismatch, "a gather", |worker| match worker.index() {
        1 => worker.gather(&Relation::<(), u8>::new()).err(),
        _ => degree(worker, 0_u32),
    });
}

#[test]
fn a_worker_that_returns_early_is_missed() {
    let work = |worker: &mut Worker| (worker.index() != 1).then(|| total(worker, 1));
    let outcomes = execute(Config::threads(3), work).unwrap();
    let error = outcomes[0].clone().unwrap().unwrap_err();
    assert_eq!((error.kind(), &outcomes[2]), (WorkerLost, &outcomes[0]));
    assert!(error.to_string().contains("worker 1"), "{error}");
}

#[test]
fn a_panic_in_a_filter_stops_the_others_and_reaches_the_caller() {
    let (sender, receiver) = std::sync::mpsc::channel();
    let work = move |worker: &mut Worker| {
        let v = Set::from([(worker.index(),)]);
        let outcome = try_cluster!(worker, #[over(u8)] sum A : v(A), if [true, true][A]);
        sender.send(outcome.map_err(|error| error.kind())).unwrap();
    };
    assert!(std::panic::catch_unwind(|| execute(Config::threads(3), work)).is_err());
    assert_eq!(Vec::from_iter(receiver.try_iter()), [Err(WorkerLost); 2]);
}

#[test]
fn bad_flags() {
    let cases = [
        ("-n 2 -p 2", "no process 2"),
        ("-n 1 -p 5", "no process 5"),
        ("-n 0", "one process"),
        ("-w 0", "one worker"),
        ("-n two", "-n COUNT"),
        ("-p 1", "-p needs -n"),
        ("-h hosts", "-h needs -n"),
    ];
    for (flags, words) in cases {
        let config = Config::from_args(flags.split(' ').map(String::from));
        let error = config.and_then(|(config, _)| execute(config, |_| ())).unwrap_err();
        assert!(error.kind() == Startup && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn good_flags() {
    let flags = "file -n 1 -p 0 -w 2 -z -r".split(' ').map(String::from);
    let (config, rest) = Config::from_args(flags).unwrap();
    assert_eq!(rest, ["file"]);
    assert_eq!(execute(config, |worker| total(worker, 1)).unwrap(), [Ok(2), Ok(2)]);
}
