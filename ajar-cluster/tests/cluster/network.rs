//! Two processes in network namespaces that this test makes, with a cable between them. Nothing
//! outside those namespaces is touched, and they end with the test.

use crate::members::Member;
use std::ffi::OsStr;
use std::io::{self, Read, Write};
use std::process::{Child, Command, Stdio};

/// A process that keeps a namespace alive until its input is closed.
struct Namespace(Child);

impl Namespace {
    /// `unshare` is that program, with any arguments but the last ones.
    fn new(unshare: &mut Command) -> io::Result<Self> {
        let holder = unshare.args(["--net", "sh", "-c", "echo; exec cat"]);
        let mut namespace = Self(holder.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?);
        namespace.0.stdout.as_mut().expect("it is piped").read_exact(&mut [0])?;
        Ok(namespace)
    }

    fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let (mut command, holder) = (Command::new("nsenter"), self.0.id().to_string());
        command.args(["--target", &holder, "--user", "--net", "--preserve-credentials"]);
        command.arg(program);
        command
    }

    fn ip(&self, arguments: &str) -> io::Result<()> {
        let output = self.command("ip").args(arguments.split(' ')).output()?;
        let refusal = || io::Error::other(String::from_utf8_lossy(&output.stderr));
        output.status.success().then_some(()).ok_or_else(refusal)
    }
}

impl Drop for Namespace {
    fn drop(&mut self) {
        drop(self.0.stdin.take());
        let _ = self.0.wait();
    }
}

fn two_machines() -> io::Result<[Namespace; 2]> {
    let first = Namespace::new(Command::new("unshare").args(["--user", "--map-root-user"]))?;
    let second = Namespace::new(&mut first.command("unshare"))?;
    first.ip(&format!("link add name cable type veth peer name cable netns {}", second.0.id()))?;
    for (namespace, host) in [(&first, 1), (&second, 2)] {
        namespace.ip(&format!("address add 192.0.2.{host}/24 dev cable"))?;
        namespace.ip("link set dev cable up")?;
    }
    Ok([first, second])
}

#[test]
fn a_peer_that_falls_silent_is_given_up() {
    let machines = match two_machines() {
        Ok(machines) => machines,
        Err(cause) => {
            // Past the harness, which shows only the output of tests that fail.
            return writeln!(io::stderr(), "skipped: cannot make network namespaces: {cause}")
                .unwrap();
        }
    };
    let launch = |process: usize, program| machines[process].command(program);
    let mut members = Member::start_by([("bulk", 1); 2], "192.0.2.1:2101 192.0.2.2:2101", launch);
    members.iter_mut().for_each(Member::await_stall);
    // The cable stays up, and what is sent along it from now on is dropped without an answer.
    machines[1].ip("address flush dev cable").unwrap();
    for output in members.map(Member::finish) {
        assert!(output.contains("WorkerLost: lost process"), "{output}");
        assert!(!output.contains("closed") && !output.contains("answer"), "{output}");
    }
}
