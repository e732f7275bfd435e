//! Reads the JUnit XML reports that a build's own test run leaves.

use quick_xml::events::Event;

/// How a case ended. A test with several parameter sets takes the greatest of their states.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum State {
    Skipped,
    Passed,
    Failed,
}

/// A test, or one of its parameter sets.
pub struct Case {
    pub class: String,
    /// A method's name, perhaps with parameters, or else a display name.
    pub name: String,
    pub state: State,
}

impl Case {
    /// The name without its parameters.
    pub fn method(&self) -> &str {
        self.name.split(['(', '[', '{']).next().unwrap_or_default()
    }
}

/// Appends a report's cases to `cases`. If the XML is malformed, those before the error are still
/// appended.
pub fn read(xml: &str, cases: &mut Vec<Case>) -> quick_xml::Result<()> {
    let mut reader = quick_xml::Reader::from_str(xml);
    loop {
        let element = match reader.read_event()? {
            Event::Start(element) | Event::Empty(element) => element,
            Event::Eof => return Ok(()),
            _ => continue,
        };
        let attribute = |name: &str| {
            let found = element.try_get_attribute(name).ok().flatten();
            found.map_or(String::new(), |found| found.value.to_string())
        };
        match (element.name().as_ref(), cases.last_mut()) {
            ("testcase", _) => cases.push(Case {
                class: attribute("classname"),
                name: attribute("name"),
                state: State::Passed,
            }),
            ("failure" | "error", Some(case)) => case.state = State::Failed,
            ("skipped", Some(case)) => case.state = State::Skipped,
            _ => {}
        }
    }
}
