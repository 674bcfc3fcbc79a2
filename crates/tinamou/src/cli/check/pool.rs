//! Runs jobs on all processors, with the stack that the engine needs.

use std::collections::BTreeMap;
use std::io;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use engine::Error;
use indicatif::{ProgressBar, ProgressStyle};

/// A panic is an error of this task alone.
pub fn guarded<T>(task: impl FnOnce() -> engine::Result<T>) -> engine::Result<T> {
    catch_unwind(AssertUnwindSafe(task))
        .unwrap_or_else(|_| Err(Error::Invalid("an internal error of tinamou".into())))
}

pub fn with_deep_stack<T: Send>(task: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| {
        match thread::Builder::new().stack_size(engine::STACK_SIZE).spawn_scoped(scope, &task) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            // Under a limit on address space, the usual stack does for all but extreme nesting.
            Err(_) => task(),
        }
    })
}

/// Gives `take` each result in the order of the jobs, until it fails. Progress shows on a terminal.
pub fn run<Job: Sync, Done: Send>(
    jobs: &[Job],
    workers: Option<NonZeroUsize>,
    work: impl Fn(&Job) -> Done + Sync,
    mut take: impl FnMut(Done) -> io::Result<()>,
) -> io::Result<()> {
    let workers = workers.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let (next, (sender, receiver)) = (AtomicUsize::new(0), mpsc::channel());
    let worker = |sender: mpsc::Sender<_>| {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            if jobs.get(index).is_none_or(|job| sender.send((index, work(job))).is_err()) {
                return;
            }
        }
    };
    thread::scope(|scope| {
        let spawn = |sender, builder: thread::Builder| builder.spawn_scoped(scope, || worker(sender)).is_ok();
        let with_stack = || thread::Builder::new().stack_size(engine::STACK_SIZE);
        let started = (0..workers.min(jobs.len())).filter(|_| spawn(sender.clone(), with_stack())).count();
        if started == 0 {
            worker(sender.clone());
        }
        drop(sender);

        let style =
            ProgressStyle::with_template("{wide_bar} {pos}/{len} {elapsed}").expect("the template is valid");
        let bar = ProgressBar::new(jobs.len() as u64).with_style(style);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(250));
        }
        let (mut waiting, mut taken) = (BTreeMap::new(), 0);
        let result = receiver.into_iter().try_for_each(|(index, done)| {
            bar.inc(1);
            waiting.insert(index, done);
            while let Some(done) = waiting.remove(&taken) {
                bar.suspend(|| take(done))?;
                taken += 1;
            }
            Ok(())
        });
        bar.finish_and_clear();
        result
    })
}
