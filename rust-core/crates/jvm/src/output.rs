//! Reads what another process prints.

use std::io::{BufRead, BufReader, Read};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

const MAX_LINE_BYTES: u64 = 1 << 22;

/// A thread that hands on each line of a stream, with its line break.
pub struct LineReader(JoinHandle<()>);

impl LineReader {
    pub fn start(
        stream: impl Read + Send + 'static,
        take: impl FnMut(&str) + Send + 'static,
    ) -> Self {
        Self(std::thread::spawn(|| for_each_line(stream, take)))
    }

    /// Waits for the last lines of a process that has ended. The wait is short, because a process
    /// that it started may keep the stream open.
    pub fn drain(&self) {
        let started = Instant::now();
        while !self.0.is_finished() && started.elapsed() < Duration::from_secs(1) {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

fn for_each_line(stream: impl Read, mut take: impl FnMut(&str)) {
    let (mut stream, mut line) = (BufReader::new(stream), Vec::new());
    while (stream.by_ref().take(MAX_LINE_BYTES))
        .read_until(b'\n', &mut line)
        .is_ok_and(|length| length > 0)
    {
        if line.len() as u64 == MAX_LINE_BYTES && !line.ends_with(b"\n") {
            let _ = stream.skip_until(b'\n');
            // A cut inside a word could leave half of a secret, which would not be masked.
            let blank = line.iter().rposition(u8::is_ascii_whitespace);
            line.truncate(blank.unwrap_or(0));
            line.push(b'\n');
        }
        take(&String::from_utf8_lossy(&line));
        line.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_overlong_line_ends_at_its_last_whole_word() {
        let text = format!("a b {}\nnext", "c".repeat(MAX_LINE_BYTES as usize));
        let mut lines = Vec::new();
        for_each_line(text.as_bytes(), |line| lines.push(line.to_owned()));
        assert_eq!(lines, ["a b\n", "next"]);
    }
}
