//! The processes of a real cluster. Each is this test program again, running only `member`.

use crate::compare::Data;
use ajar::{Relation, Set};
use ajar_cluster::{Config, Error, Worker, execute, try_cluster};
use serde::{Deserialize, Serialize, Serializer};
use std::io::{BufRead, BufReader, Read};
use std::net::TcpListener;
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

/// Holds a member's task, its number, its threads and all addresses, between spaces.
const ORDERS: &str = "AJAR_CLUSTER_TEST_MEMBER";

/// Only so that a hang fails the test. No member outlives it.
pub const DEADLINE: Duration = Duration::from_secs(60);

pub fn addresses(count: usize) -> Vec<String> {
    let listeners: Vec<_> = (0..count).map(|_| TcpListener::bind("127.0.0.1:0").unwrap()).collect();
    listeners.iter().map(|listener| listener.local_addr().unwrap().to_string()).collect()
}

fn walks(worker: &mut Worker) -> Result<Relation<(String,), u64>, Error> {
    let d = Data::new(1, u64::from, worker.index(), worker.peers());
    let part = try_cluster!(worker, sum A, max B : d.named(N, A), d.r(A, B), d.u(B))?;
    worker.gather(&part)
}

/// A key that says when it is about to be sent, and gives the test a second to act.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
struct Slow(String);

impl Serialize for Slow {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        println!("stalled");
        std::thread::sleep(Duration::from_secs(1));
        self.0.serialize(serializer)
    }
}

/// Sends a row that is larger than the buffers of a socket.
fn bulk(worker: &mut Worker) -> Result<usize, Error> {
    let key = Slow("x".repeat(if worker.index() == 0 { 16 << 20 } else { 1 }));
    Ok(worker.gather(&Relation::from([((key,), 1_u8)]))?.len())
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
        "bulk" => bulk(worker)?.to_string(),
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

pub struct Member(Child, BufReader<ChildStdout>);

impl Member {
    /// Starts a process for each task, with so many threads.
    pub fn start<const N: usize>(tasks: [(&str, usize); N]) -> [Self; N] {
        Self::start_by(tasks, &addresses(N).join(" "), |_, program| Command::new(program))
    }

    /// The same with the command that `launch` gives for each process and this program.
    pub fn start_by<const N: usize>(
        tasks: [(&str, usize); N],
        addresses: &str,
        launch: impl Fn(usize, PathBuf) -> Command,
    ) -> [Self; N] {
        std::array::from_fn(|process| {
            let (task, threads) = tasks[process];
            let mut child = launch(process, std::env::current_exe().unwrap())
                .args(["members::member", "--exact", "--ignored", "--nocapture"])
                .env(ORDERS, format!("{task} {process} {threads} {addresses}"))
                .stdout(Stdio::piped())
                .spawn()
                .unwrap();
            let output = BufReader::new(child.stdout.take().unwrap());
            Self(child, output)
        })
    }

    pub fn await_stall(&mut self) {
        assert!((&mut self.1).lines().any(|line| line.unwrap().ends_with("stalled")));
    }

    pub fn signal(&self, name: &str) {
        let command = format!("kill -{name} {}", self.0.id());
        assert!(Command::new("sh").args(["-c", &command]).status().unwrap().success());
    }

    /// The rest of its output. It must end by itself, and without a panic.
    pub fn finish(mut self) -> String {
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
