//! Parts of the names that results hold.

/// Of a path with forward slashes.
pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// The binary name of the top-level class that a class is in, or is.
pub fn outermost(class: &str) -> &str {
    class.split('$').next().unwrap_or(class)
}
