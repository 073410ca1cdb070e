//! Reads `put` commands ahead of their turn, on all threads.
//!
//! Where a command starts is known only once those before it are read. But a line that starts with `put` nearly always
//! starts one, so each such line is read as if it did. The result is used only if the reader does arrive there.

use std::collections::VecDeque;
use std::ops::Range;

use selvedge_model::parallel;

use super::put::Put;
use super::words::Words;

/// Less text than this is not worth another thread.
const JOB_BYTES: usize = 64 << 10;
/// About the most commands that wait for their turn.
const MOST_WAITING: usize = 16_384;

/// A command, and where its words are.
type Read<'a> = (Range<usize>, Put<'a>);

#[derive(Default)]
pub struct Ahead<'a> {
    waiting: VecDeque<Read<'a>>,
    /// How far the text has been looked at.
    end: usize,
}

impl<'a> Ahead<'a> {
    /// The `put` that starts at this offset and its length, if it was read ahead. Offsets must not fall.
    pub fn take(&mut self, text: &'a str, at: usize) -> Option<(Put<'a>, usize)> {
        if at >= self.end {
            self.fill(text, at);
        }
        while self.waiting.front()?.0.start < at {
            self.waiting.pop_front();
        }
        let (words, put) = (self.waiting.front()?.0.start == at).then(|| self.waiting.pop_front())??;
        Some((put, words.len()))
    }

    fn fill(&mut self, text: &'a str, at: usize) {
        self.waiting.clear();
        if text.len() - at < 2 * JOB_BYTES || !parallel::is_shared() {
            self.end = usize::MAX;
            return;
        }
        let (mut jobs, mut count) = (vec![Vec::new()], 0);
        self.end = at;
        while self.end < text.len() && count < MOST_WAITING {
            let command = self.end..self.end + next_command(&text[self.end..]);
            (self.end, count) = (command.end, count + 1);
            let job: &mut Vec<Range<usize>> = jobs.last_mut().expect("there is a job");
            job.push(command);
            if self.end - job[0].start >= JOB_BYTES {
                jobs.push(Vec::new());
            }
        }
        let read = |job: usize| Vec::from_iter(jobs[job].iter().filter_map(|lines| read(text, lines.clone())));
        self.waiting.extend(parallel::map_if(true, jobs.len(), read).into_iter().flatten());
    }
}

/// The `put` that some lines start with, if it is certain to end within them.
fn read(text: &str, lines: Range<usize>) -> Option<Read<'_>> {
    let mut words = Words::script(&text[lines.clone()]);
    (words.word().ok()?? == "put").then_some(())?;
    let put = Put::read(&mut words).ok().filter(Put::is_sound)?;
    (words.word().ok()?.is_none() && words.peek().is_some()).then(|| (lines.start..lines.start + words.at, put))
}

/// The offset of the first later line that starts a `put` or an `attr`, or else the end.
pub fn next_command(text: &str) -> usize {
    let starts = |line: &str| {
        let line = line.trim_start_matches([' ', '\t']);
        ["put ", "put\t", "attr ", "attr\t"].iter().any(|start| line.starts_with(start))
    };
    text.match_indices('\n').map(|(at, _)| at + 1).find(|&at| starts(&text[at..])).unwrap_or(text.len())
}
