//! The parts and words of the names of files, classes and methods.

/// The last part of a path that has forward slashes.
pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// The binary name of the top-level class that a class is in, or is.
pub fn outermost(class: &str) -> &str {
    class.split('$').next().unwrap_or(class)
}

/// The binary name of a class without its package.
pub fn simple_name(binary_name: &str) -> &str {
    binary_name.rsplit('.').next().unwrap_or(binary_name)
}

/// The words of a camel-case or snake-case name, in lower case.
pub fn words(name: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut previous = '_';
    for letter in name.chars() {
        if letter.is_alphabetic() {
            if !previous.is_alphabetic() || letter.is_uppercase() && previous.is_lowercase() {
                words.push(String::new());
            }
            words
                .iter_mut()
                .rev()
                .take(1)
                .for_each(|word| word.extend(letter.to_lowercase()));
        }
        previous = letter;
    }
    words
}

/// The share of the code's words that the test's name has too.
pub fn overlap(code: &[String], test: &[String]) -> f32 {
    code.iter().filter(|word| test.contains(word)).count() as f32 / code.len().max(1) as f32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_overlap_by_their_words() {
        assert_eq!(words("test_getURL2x"), ["test", "get", "url", "x"]);
        assert_eq!(
            overlap(&words("getOptionValue"), &words("testGetValueOfNull")),
            2.0 / 3.0
        );
        assert_eq!(overlap(&words(""), &words("anything")), 0.0);
    }
}
