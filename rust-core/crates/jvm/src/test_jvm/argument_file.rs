//! Writes arguments as the `java` launcher reads them from a file.

use std::ffi::{OsStr, OsString};

pub(super) fn contents(arguments: &[OsString]) -> Vec<u8> {
    let mut lines = Vec::new();
    for argument in arguments {
        lines.push(b'"');
        // The launcher undoes the escapes byte by byte, before it decodes the text.
        for byte in native(argument) {
            match byte {
                b'\\' | b'"' => lines.extend([b'\\', byte]),
                b'\n' => lines.extend(br"\n"),
                b'\r' => lines.extend(br"\r"),
                _ => lines.push(byte),
            }
        }
        lines.extend(b"\"\n");
    }
    lines
}

#[cfg(not(windows))]
fn native(text: &OsStr) -> Vec<u8> {
    text.as_encoded_bytes().to_vec()
}

/// On Windows the launcher reads the system's ANSI code page, which is seldom UTF-8.
#[cfg(windows)]
fn native(text: &OsStr) -> Vec<u8> {
    use std::os::windows::ffi::OsStrExt;
    use std::ptr::{null, null_mut};
    use windows_sys::Win32::Globalization::{CP_ACP, WideCharToMultiByte};
    let wide = Vec::from_iter(text.encode_wide());
    let mut bytes = vec![0; wide.len() * 4];
    let (length, room) = (wide.len() as i32, bytes.len() as i32);
    let (from, to) = (wide.as_ptr(), bytes.as_mut_ptr());
    // SAFETY: each buffer is as long as the call is told, and the last two pointers may be null.
    let written =
        unsafe { WideCharToMultiByte(CP_ACP, 0, from, length, to, room, null(), null_mut()) };
    bytes.truncate(written as usize);
    bytes
}

#[cfg(test)]
mod tests {
    #[test]
    fn backslashes_and_quotes_are_escaped() {
        let lines = super::contents(&["-cp".into(), "C:\\new \"a\"\n".into()]);
        assert_eq!(lines, b"\"-cp\"\n\"C:\\\\new \\\"a\\\"\\n\"\n");
    }
}
