//! Routes `log` records to the run that made them, so that parallel builds keep their own logs.

use once_cell::sync::OnceCell;
use std::cell::RefCell;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub type Sink = Arc<dyn Fn(log::Level, String) + Send + Sync>;

thread_local! {
    static SINK: RefCell<Option<Sink>> = const { RefCell::new(None) };
}

struct Router;

impl log::Log for Router {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.level() <= log::Level::Debug
    }

    fn log(&self, record: &log::Record) {
        if let Some(sink) = current().filter(|_| self.enabled(record.metadata())) {
            record.args().to_string().split('\n').for_each(|line| {
                sink(
                    record.level(),
                    crate::text::visible(line.trim_end_matches('\r')).into_owned(),
                )
            });
        }
    }

    fn flush(&self) {}
}

/// Sends what this thread logs to `sink`.
pub fn route(sink: Option<Sink>) {
    static INSTALLED: OnceCell<()> = OnceCell::new();
    INSTALLED.get_or_init(|| {
        if log::set_logger(&Router).is_ok() {
            log::set_max_level(log::LevelFilter::Debug);
        }
    });
    SINK.set(sink);
}

/// This thread's sink, to hand on to the threads that it starts.
pub fn current() -> Option<Sink> {
    SINK.with_borrow(Clone::clone)
}

/// Logs how far a long stage is, at most every few seconds, and not at all if the stage is quick.
pub struct Progress {
    what: &'static str,
    total: usize,
    last: Instant,
}

impl Progress {
    const PAUSE: Duration = Duration::from_secs(5);

    pub fn new(what: &'static str, total: usize) -> Self {
        Self {
            what,
            total,
            last: Instant::now(),
        }
    }

    pub fn reached(&mut self, done: usize) {
        if self.last.elapsed() >= Self::PAUSE {
            log::info!("  {done} of {} {}", self.total, self.what);
            self.last = Instant::now();
        }
    }
}

/// A number with its noun, as in `1 test` and `2 tests`.
pub fn count(number: usize, noun: &str) -> String {
    let plural = if noun.ends_with('s') { "es" } else { "s" };
    format!("{number} {noun}{}", if number == 1 { "" } else { plural })
}

/// Gives an indented line for each of the first items, and a count of the rest.
pub fn bullets(items: impl IntoIterator<Item = String>) -> String {
    const SHOWN: usize = 20;
    let items: Vec<String> = items.into_iter().collect();
    let mut text: String = items
        .iter()
        .take(SHOWN)
        .map(|item| format!("\n  {item}"))
        .collect();
    if items.len() > SHOWN {
        text += &format!("\n  and {} more", items.len() - SHOWN);
    }
    text
}
