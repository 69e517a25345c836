//! Real processes over loopback.

use crate::compare::Data;
use crate::members::{DEADLINE, Member, addresses};
use ajar::ajar;
use ajar_cluster::{Config, ErrorKind, execute};
use std::io::Write;
use std::net::{TcpListener, TcpStream};
use std::time::{Duration, Instant};

#[test]
fn three_processes_give_the_answer_of_one_machine() {
    let d = Data::new(1, u64::from, 0, 1);
    let expected = ajar! { sum A, max B : d.named(N, A), d.r(A, B), d.u(B) };
    assert!(!expected.is_empty());
    for output in Member::start([("walks", 2); 3]).map(Member::finish) {
        assert_eq!(output.matches(&format!("answer: {expected:?}\n")).count(), 2, "{output}");
    }
}

#[test]
fn killing_a_peer_stops_those_that_wait_and_those_that_compute() {
    let [waiting, mut victim, mut busy] = Member::start([("count", 1), ("stall", 1), ("stall", 1)]);
    victim.await_stall();
    busy.await_stall();
    let killed = Instant::now();
    drop(victim);
    for output in [waiting, busy].map(Member::finish) {
        assert!(
            output.contains("WorkerLost: lost process") && !output.contains("answer"),
            "{output}"
        );
    }
    assert!(killed.elapsed() < DEADLINE / 2, "the busy process slept on");
}

#[test]
fn processes_with_different_queries_or_threads_refuse_to_join() {
    let queries = Member::start([("walks", 1), ("count", 1)]);
    let threads = Member::start([("count", 1), ("count", 2)]);
    for (members, words) in [(queries, "but worker 1 runs"), (threads, "-n 2 -w 2")] {
        for output in members.map(Member::finish) {
            assert!(output.contains("Mismatch") && output.contains(words), "{output}");
        }
    }
}

#[test]
fn a_suspended_peer_is_waited_for() {
    let [sender, mut sleeper] = Member::start([("bulk", 1); 2]);
    sleeper.await_stall();
    sleeper.signal("STOP");
    // Longer than a silent machine gets, with the sleeper's socket full.
    std::thread::sleep(Duration::from_secs(11));
    sleeper.signal("CONT");
    for output in [sender, sleeper].map(Member::finish) {
        assert!(output.contains("answer: 2\n"), "{output}");
    }
}

fn count_workers(addresses: &[String], process: usize) -> impl FnOnce() -> usize + use<> {
    let config = Config::processes(addresses.to_vec(), process, 1);
    let thread = std::thread::spawn(|| execute(config, |worker| worker.peers()).unwrap()[0]);
    || thread.join().unwrap()
}

#[test]
fn a_start_that_timed_out_can_be_tried_again() {
    let addresses = addresses(2);
    let config = Config::processes(addresses.clone(), 0, 1);
    let error = execute(config.connect_timeout(Duration::from_millis(200)), |_| ()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Startup);
    assert!(error.to_string().ends_with(&format!("200ms; missing: {}", addresses[1])), "{error}");
    assert_eq!([0, 1].map(|process| count_workers(&addresses, process)).map(|wait| wait()), [2, 2]);
}

#[test]
fn a_port_in_use_is_an_error() {
    let addresses = addresses(2);
    let _taken = TcpListener::bind(&addresses[0]).unwrap();
    let error = execute(Config::processes(addresses, 0, 1), |_| ()).unwrap_err();
    assert!(error.kind() == ErrorKind::Startup && error.to_string().contains("listen"), "{error}");
}

#[test]
fn stray_connections_do_not_fail_the_start() {
    let addresses = addresses(2);
    let first = count_workers(&addresses, 0);
    let connect = || loop {
        match TcpStream::connect(&addresses[0]) {
            Ok(stray) => return stray,
            Err(_) => std::thread::sleep(Duration::from_millis(10)),
        }
    };
    drop(connect());
    let messages: [&[u8]; 4] = [b"", b"GET / HTTP/1.0\r\n\r\n", &[0xFF; 500], b"ajar-cluster "];
    let _strays = messages.map(|message| {
        let mut stray = connect();
        stray.write_all(message).unwrap();
        stray
    });
    assert_eq!([count_workers(&addresses, 1)(), first()], [2, 2]);
}
