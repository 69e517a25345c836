//! Starts this process's workers, and waits for them or for the loss of another process.

use crate::net::{Health, Post, connect};
use crate::{Config, Error, ErrorKind, Worker};
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// How often a loss is looked for, and so how long the workers get to notice it themselves.
const PATIENCE: Duration = Duration::from_millis(500);

type Outcome = Box<dyn Any + Send>;
type Work = Box<dyn Fn(&mut Worker) -> Outcome + Send + Sync>;

/// Runs `work` on each worker of this process, and returns their results in order once the
/// workers of all processes have finished.
///
/// # Errors
/// The processes cannot connect, or one of them dies. A worker that is in the middle of a local
/// join then stays behind on its thread, so the process should exit.
///
/// # Panics
/// If `work` does. The other workers' queries then fail with [`ErrorKind::WorkerLost`]. While
/// dataflows of your own are running, that is also what this returns.
pub fn execute<T: Send + 'static>(
    config: Config,
    work: impl Fn(&mut Worker) -> T + Send + Sync + 'static,
) -> Result<Vec<T>, Error> {
    let results = execute_boxed(config, Box::new(move |worker| Box::new(work(worker))))?;
    Ok(results.into_iter().map(|result| *result.downcast().expect("`work` gave it")).collect())
}

/// Without types, so that callers do not compile the threads and channels anew.
fn execute_boxed(config: Config, work: Work) -> Result<Vec<Outcome>, Error> {
    config.check()?;
    let health = Arc::new(Health::default());
    let (allocators, network) = connect(config, &health)?;
    let shared = health.clone();
    let run = move |timely: &mut timely::worker::Worker| {
        let mut worker = Worker::new(timely, shared.clone());
        let outcome = catch_unwind(AssertUnwindSafe(|| work(&mut worker)));
        drop(worker);
        if outcome.is_err() && timely.installed_dataflows().len() > 1 {
            // The caller's own dataflows may now never end.
            shared.lose(format_args!("worker {} panicked", timely.index()));
        }
        Post::finish(timely, &shared);
        outcome
    };
    let workers = timely::execute::execute_from(allocators, Box::new(()), Default::default(), run)
        .map_err(|cause| Error::new(ErrorKind::Startup, cause))?;

    let (sender, receiver) = channel();
    std::thread::spawn(move || {
        let outcomes: Result<Vec<_>, _> = workers.join().into_iter().collect();
        // Waits for the network's threads, which is forever after a loss.
        drop(network);
        let _ = sender.send(outcomes);
    });
    loop {
        health.ask_sentinels();
        let before = health.check();
        match receiver.recv_timeout(PATIENCE) {
            Ok(Ok(outcomes)) => {
                health.check()?;
                let results: Result<Vec<_>, _> = outcomes.into_iter().collect();
                return Ok(results.unwrap_or_else(|panic| resume_unwind(panic)));
            }
            Err(RecvTimeoutError::Timeout) => before?,
            Ok(Err(_)) | Err(RecvTimeoutError::Disconnected) => {
                return Err(health.lose("the connection to another process failed"));
            }
        }
    }
}
