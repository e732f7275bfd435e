//! The one JNI entry point. A goal runs on threads of its own, while the calling thread serves its requests
//! to Java, so no other thread ever touches the JVM.
#![deny(clippy::unwrap_used, clippy::expect_used)]

use crate::goals;
use jni::JNIEnv;
use jni::objects::{JByteArray, JClass, JObject, JString, JThrowable};
use jni::sys::jstring;
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;
use witness_base::cancel::Cancel;
use witness_base::error::{Error, Result};
use witness_base::logging;
use witness_jvm::host::{Host, Job, Problem, Reply};

const EXCEPTION: &str = "dev/witness/WitnessException";

/// What a goal asks of the calling thread, which passes it on to Java's `Host`.
enum Call {
    Log(log::Level, String),
    Javac(String, Sender<Vec<u8>>),
    Resource(String, Sender<Vec<u8>>),
    Finished,
}

/// The [`Host`] that a goal sees. It sends each call to the thread that Java called on.
struct Jvm {
    calls: Sender<Call>,
    cancelled: AtomicBool,
}

impl Jvm {
    fn ask(&self, call: impl FnOnce(Sender<Vec<u8>>) -> Call) -> Result<Vec<u8>> {
        let (reply, answer) = channel();
        let _ = self.calls.send(call(reply));
        answer.recv().map_err(|_| Error::cancelled())
    }
}

impl Host for Jvm {
    fn javac(&self, job: &Job) -> Result<Vec<Problem>> {
        let job = serde_json::to_string(job).map_err(Error::internal)?;
        let reply: Reply = serde_json::from_slice(&self.ask(|reply| Call::Javac(job, reply))?)
            .map_err(Error::internal)?;
        Ok(reply.errors)
    }

    fn resource(&self, name: &str) -> Result<Vec<u8>> {
        self.ask(|reply| Call::Resource(name.to_owned(), reply))
    }
}

impl Cancel for Jvm {
    fn cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }
}

/// Implements `dev.witness.Core.call`.
#[unsafe(no_mangle)]
pub(crate) extern "system" fn Java_dev_witness_Core_call<'local>(
    mut env: JNIEnv<'local>,
    _class: JClass<'local>,
    request: JString<'local>,
    host: JObject<'local>,
) -> jstring {
    let mut thrown = None;
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        let request: String = env.get_string(&request).map_err(Error::internal)?.into();
        let reply = serve(&mut env, &request, &host, &mut thrown)?;
        env.new_string(reply).map_err(Error::internal)
    }));
    // If throwing fails, the JVM has an exception of its own pending.
    let _ = match (
        thrown,
        outcome.unwrap_or_else(|panic| Err(panicked(&*panic))),
    ) {
        (Some(exception), _) => env.throw(exception),
        (None, Err(error)) => throw(&mut env, error),
        (None, Ok(reply)) => return reply.into_raw(),
    };
    std::ptr::null_mut()
}

fn throw(env: &mut JNIEnv, error: Error) -> jni::errors::Result<()> {
    let kind = env.new_string(java_name(&format!("{:?}", error.kind)))?;
    let message = env.new_string(error.message)?;
    let exception = env.call_static_method(
        EXCEPTION,
        "fromCore",
        format!("(Ljava/lang/String;Ljava/lang/String;)L{EXCEPTION};"),
        &[(&kind).into(), (&message).into()],
    )?;
    env.throw(JThrowable::from(exception.l()?))
}

/// Spells a name such as `GateFailed` as a Java constant: `GATE_FAILED`.
pub(crate) fn java_name(name: &str) -> String {
    let mut constant = String::new();
    for letter in name.chars() {
        if letter.is_ascii_uppercase() && !constant.is_empty() {
            constant.push('_');
        }
        constant.push(letter.to_ascii_uppercase());
    }
    constant
}

/// Runs the goal and serves its calls. An exception from Java cancels the goal, and is left in
/// `thrown`.
fn serve<'local>(
    env: &mut JNIEnv<'local>,
    request: &str,
    host: &JObject,
    thrown: &mut Option<JThrowable<'local>>,
) -> Result<String> {
    let (calls, inbox) = channel();
    let jvm = Jvm {
        calls: calls.clone(),
        cancelled: AtomicBool::new(false),
    };
    let sink: logging::Sink = Arc::new(move |level, line| drop(calls.send(Call::Log(level, line))));
    std::thread::scope(|scope| {
        let jvm = &jvm;
        let goal = scope.spawn(move || {
            logging::route(Some(sink));
            let outcome = catch_unwind(AssertUnwindSafe(|| goals::run(request, jvm)));
            let _ = jvm.calls.send(Call::Finished);
            outcome
        });
        loop {
            let call = match inbox.recv_timeout(Duration::from_millis(200)) {
                Ok(Call::Finished) | Err(RecvTimeoutError::Disconnected) => break,
                call => call.ok(),
            };
            if thrown.is_some() {
                continue;
            }
            let stop = env
                .with_local_frame(8, |env| answer(env, host, call))
                .unwrap_or_else(|_| {
                    *thrown = env
                        .exception_occurred()
                        .ok()
                        .filter(|exception| !exception.is_null());
                    let _ = env.exception_clear();
                    true
                });
            jvm.cancelled.fetch_or(stop, Ordering::Relaxed);
        }
        goal.join()
            .and_then(|outcome| outcome)
            .unwrap_or_else(|panic| Err(panicked(&*panic)))
    })
}

/// Serves one call, and says whether Java wants the goal to stop.
fn answer(env: &mut JNIEnv, host: &JObject, call: Option<Call>) -> jni::errors::Result<bool> {
    match call {
        Some(Call::Log(level, line)) => {
            let (level, line) = (env.new_string(level.as_str())?, env.new_string(line)?);
            env.call_method(
                host,
                "log",
                "(Ljava/lang/String;Ljava/lang/String;)V",
                &[(&level).into(), (&line).into()],
            )?;
        }
        Some(Call::Javac(job, reply)) => {
            let job = env.new_string(job)?;
            let text = env.call_method(
                host,
                "javac",
                "(Ljava/lang/String;)Ljava/lang/String;",
                &[(&job).into()],
            )?;
            let text: String = env.get_string(&JString::from(text.l()?))?.into();
            let _ = reply.send(text.into_bytes());
        }
        Some(Call::Resource(name, reply)) => {
            let name = env.new_string(name)?;
            let bytes = env.call_method(
                host,
                "resource",
                "(Ljava/lang/String;)[B",
                &[(&name).into()],
            )?;
            let _ = reply.send(env.convert_byte_array(JByteArray::from(bytes.l()?))?);
        }
        Some(Call::Finished) | None => {}
    }
    env.call_method(host, "cancelled", "()Z", &[])?.z()
}

fn panicked(panic: &(dyn Any + Send)) -> Error {
    let text = panic
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(panic.downcast_ref::<&str>().copied());
    Error::internal(text.unwrap_or("a panic"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use java_source::JavaSource;

    #[test]
    fn java_has_the_same_kinds_of_error_and_one_for_the_compilers_that_it_runs() {
        let lines = include_str!("../crates/base/src/error.rs").lines();
        let variants = lines
            .skip_while(|line| !line.starts_with("pub enum ErrorKind"))
            .take_while(|line| *line != "}")
            .filter_map(|line| line.trim().strip_suffix(','))
            .filter(|name| !name.starts_with("//"));
        let kinds = Vec::from_iter(variants.chain(["NotCompiled"]).map(java_name));
        assert_eq!(
            kinds,
            JavaSource::of("WitnessException").enum_constants("Kind")
        );
    }

    #[test]
    fn java_has_each_level_that_is_logged() {
        let levels = log::Level::iter().filter(|level| *level <= log::Level::Debug);
        let names = Vec::from_iter(levels.map(|level| level.as_str()));
        assert_eq!(names, JavaSource::of("BuildLog").enum_constants("Level"));
    }
}
