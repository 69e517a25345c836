//! Real processes over loopback. Each is this test program again, running only `member`.

use crate::compare::Data;
use ajar::{Relation, Set, ajar};
use ajar_cluster::{Config, Error, ErrorKind, Worker, execute, try_cluster};
use std::io::{BufRead, BufReader, Read};
use std::net::TcpListener;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

/// Holds a member's task, its number, its threads and all addresses, between spaces.
const ORDERS: &str = "AJAR_CLUSTER_TEST_MEMBER";

/// Only so that a hang fails the test. No member outlives it.
const DEADLINE: Duration = Duration::from_secs(60);

fn addresses(count: usize) -> Vec<String> {
    let listeners: Vec<_> = (0..count).map(|_| TcpListener::bind("127.0.0.1:0").unwrap()).collect();
    listeners.iter().map(|listener| listener.local_addr().unwrap().to_string()).collect()
}

fn walks(worker: &mut Worker) -> Result<Relation<(String,), u64>, Error> {
    let d = Data::new(1, u64::from, worker.index(), worker.peers());
    let part = try_cluster!(worker, sum A, max B : d.named(N, A), d.r(A, B), d.u(B))?;
    worker.gather(&part)
}

fn perform(task: &str, worker: &mut Worker) -> Result<String, Error> {
    let v = Set::from_iter((0..100).map(|n| (n,)));
    let stall = || {
        println!("stalled");
        std::thread::sleep(DEADLINE);
        true
    };
    let answer = match task {
        "walks" => format!("{:?}", walks(worker)?),
        _ => {
            let stalls = task == "stall";
            try_cluster!(worker, #[over(u64)] sum A : v(A), if A < 0 || !stalls || stall())?
                .to_string()
        }
    };
    Ok(answer)
}

#[test]
#[ignore = "the other tests run it in processes of its own"]
fn member() {
    let Ok(orders) = std::env::var(ORDERS) else { return };
    std::thread::spawn(|| {
        std::thread::sleep(DEADLINE);
        std::process::abort();
    });
    let mut words = orders.split(' ').map(String::from);
    let task = words.next().unwrap();
    let [process, threads] = [(); 2].map(|()| words.next().unwrap().parse().unwrap());
    let config = Config::processes(words.collect(), process, threads);
    let answers = execute(config, move |worker| perform(&task, worker));
    match answers.and_then(Result::<Vec<_>, _>::from_iter) {
        Ok(answers) => answers.iter().for_each(|answer| println!("answer: {answer}")),
        Err(error) => println!("{:?}: {error}", error.kind()),
    }
}

struct Member(Child, BufReader<ChildStdout>);

impl Member {
    /// Starts a process for each task, with so many threads.
    fn start<const N: usize>(tasks: [(&str, usize); N]) -> [Self; N] {
        let addresses = addresses(N).join(" ");
        std::array::from_fn(|process| {
            let (task, threads) = tasks[process];
            let mut child = Command::new(std::env::current_exe().unwrap())
                .args(["processes::member", "--exact", "--ignored", "--nocapture"])
                .env(ORDERS, format!("{task} {process} {threads} {addresses}"))
                .stdout(Stdio::piped())
                .spawn()
                .unwrap();
            let output = BufReader::new(child.stdout.take().unwrap());
            Self(child, output)
        })
    }

    fn await_stall(&mut self) {
        assert!((&mut self.1).lines().any(|line| line.unwrap().ends_with("stalled")));
    }

    /// The rest of its output. It must end by itself, and without a panic.
    fn finish(mut self) -> String {
        let mut output = String::new();
        self.1.read_to_string(&mut output).unwrap();
        assert!(self.0.wait().unwrap().success(), "{output}");
        output
    }
}

impl Drop for Member {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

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
fn a_peer_that_never_starts_is_an_error() {
    let config = Config::processes(addresses(2), 0, 1).connect_timeout(Duration::from_millis(200));
    let error = execute(config, |_| ()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Startup);
    assert!(error.to_string().contains("connected within 200ms"), "{error}");
}
