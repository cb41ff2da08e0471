//! The progress bar, and Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use beig_core::{Control, Observer, Run, Step};
use beig_global::{Progress, Stage};
use indicatif::{ProgressBar, ProgressStyle};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Whether Ctrl-C ends the program at once. It is false only while a [`Watch`] is alive and Ctrl-C has
/// not yet been pressed.
static ENDS_AT_ONCE: AtomicBool = AtomicBool::new(true);

/// Takes over Ctrl-C, unless the parent has set it to be ignored.
pub fn handle_interrupts() {
    // Without a handler, Ctrl-C still ends the program in the usual way.
    let _ = ctrlc::try_set_handler(|| {
        INTERRUPTED.store(true, Ordering::Relaxed);
        if ENDS_AT_ONCE.swap(true, Ordering::Relaxed) {
            symtensor_io::discard_unfinished_writes(|| std::process::exit(130));
        }
    });
}

/// Runs that end sooner than this show no bar.
const BAR_DELAY: Duration = Duration::from_millis(400);

/// Shows the progress of a computation, and times it.
///
/// While a `Watch` is alive, the first Ctrl-C stops the computation, so that the results so far can be
/// shown. Any other Ctrl-C ends the program.
pub struct Watch {
    bar: ProgressBar,
    began: Instant,
    total: usize,
    done: std::sync::atomic::AtomicUsize,
}

impl Watch {
    pub fn new(total: usize, unit: &'static str) -> Self {
        ENDS_AT_ONCE.store(false, Ordering::Relaxed);
        // The bar draws on stderr, and only if that is a terminal.
        let style = ProgressStyle::with_template(
            "{wide_bar} {pos}/{len} {prefix}, {elapsed} (Ctrl-C shows the results so far)",
        );
        let bar = ProgressBar::no_length()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self { bar: bar.with_prefix(unit), began: Instant::now(), total, done: 0.into() }
    }

    pub fn is_interrupted(&self) -> bool {
        INTERRUPTED.load(Ordering::Relaxed)
    }

    pub fn control(&self) -> Control {
        if self.is_interrupted() { Control::StopAll } else { Control::Continue }
    }

    pub fn show(&self, done: usize, total: usize) {
        if !self.bar.is_hidden() && self.began.elapsed() > BAR_DELAY {
            self.bar.update(|state| {
                state.set_len(total as u64);
                state.set_pos(done as u64);
            });
        }
    }

    /// Shows how far a search and its proof have come, in percent, and says whether to go on.
    pub fn follow(&self, progress: Progress) -> Control {
        self.show_stage(if progress.stage == Stage::Proof { "%, proving" } else { "%, searching" });
        self.show((100.0 * progress.fraction) as usize, 100);
        self.control()
    }

    pub fn show_stage(&self, unit: &'static str) {
        if !self.bar.is_hidden() && self.began.elapsed() > BAR_DELAY {
            self.bar.set_prefix(unit);
        }
    }

    pub fn advance(&self) {
        self.show(self.done.fetch_add(1, Ordering::Relaxed) + 1, self.total);
    }

    /// Clears the bar and stops the clock.
    pub fn finish(self) -> Timing {
        Timing { seconds: self.began.elapsed().as_secs_f64(), interrupted: self.is_interrupted() }
    }
}

/// How long a computation took, and whether Ctrl-C cut it short.
#[derive(Clone, Copy)]
pub struct Timing {
    pub seconds: f64,
    pub interrupted: bool,
}

impl Drop for Watch {
    fn drop(&mut self) {
        ENDS_AT_ONCE.store(true, Ordering::Relaxed);
        self.bar.finish_and_clear();
    }
}

impl Observer for Watch {
    fn step(&self, step: &Step<'_>) -> Control {
        // One start on a large tensor may take minutes, so the elapsed time is redrawn during it.
        if step.iteration() % 4 == 3 {
            self.show(self.done.load(Ordering::Relaxed), self.total);
        }
        self.control()
    }

    fn finished(&self, _: &Run) {
        self.advance();
    }
}
