//! The progress bar.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use telesum::{Context, Progress};

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// Shows on standard error once the work passes [`DELAY`], and is wiped when it is dropped.
pub struct Bar(ProgressBar);

impl Bar {
    pub fn attach(context: &mut Context) -> Self {
        let (bar, shown) = (ProgressBar::hidden(), AtomicBool::new(false));
        let owner = Self(bar.clone());
        context.set_progress(Some(Box::new(move |Progress { stage, done, total, .. }| {
            if bar.elapsed() < DELAY {
                return;
            }
            let template = match total {
                Some(_) => "{spinner} {elapsed} {msg} [{bar:30}] {pos}/{len}",
                None => "{spinner} {elapsed} {msg}: {pos}",
            };
            bar.set_style(ProgressStyle::with_template(template).expect("the template is valid").progress_chars("=> "));
            bar.set_message(stage);
            bar.set_length(total.unwrap_or(0));
            bar.set_position(done);
            if !shown.swap(true, Ordering::Relaxed) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                bar.enable_steady_tick(TICK);
            }
        })));
        owner
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
